// What a service and its bulk process may ask of each other.
import type { IncomingHttpHeaders } from 'node:http';
import type { Settings } from '../config/index.ts';
import type { Client } from '../http/client.ts';
import type { ApiError } from '../http/errors.ts';
import type { Route } from '../http/route.ts';
import type { Admitted, BulkReply } from '../http/serve-route.ts';

export const keyOf = ({ method, path }: Route): string => `${method} ${path}`;

export interface JobRequest extends Admitted {
  /** From `keyOf`. */
  route: string;
  url: string;
  client: Client;
  receivedAt: Date;
  headers: IncomingHttpHeaders;
}

export type Refusal = Pick<ApiError, 'status' | 'code' | 'detail' | 'options'>;

/** A reply, less the body of its file. */
export type Head = Omit<BulkReply, 'file'> & { file?: { type: string; name?: string } };

export interface BulkSide {
  start(settings: Settings): Promise<void>;
  /** Brings a part of a job's body. */
  receive(job: number, part: Buffer): void;
  /** Resolves when the work has ended, and all of its reply has been written. */
  run(job: number, request: JobRequest): Promise<Refusal | undefined>;
  abort(job: number): void;
}

export interface Statement {
  text: string;
  values: unknown[] | undefined;
  prepared: boolean;
}

/** Rows as PostgreSQL sends them, in text. */
export interface RawResult {
  command: string;
  rowCount: number | null;
  fields: { name: string; dataTypeID: number }[];
  rows: (string | null)[][];
}

/** For a service with one connection, which the bulk process holds from `query` to `release`. */
export interface ConnectionRelay {
  query(statement: Statement): Promise<RawResult>;
  release(rollBack: boolean): Promise<void>;
}

export interface ServiceSide extends ConnectionRelay {
  begin(job: number, head: Head): void;
  /** Resolves when the caller can take more of the file. */
  write(job: number, chunk: Buffer): Promise<void>;
  store(method: string, args: unknown[]): Promise<unknown>;
}
