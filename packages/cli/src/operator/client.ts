import type { Config, ServiceAddress } from '../config.ts';
import { readSecrets } from '../data-folder/secrets.ts';
import { Failure, systemCode } from '../failure.ts';
import { answers } from '../sockets.ts';

/** One entry of a JSON:API `errors` list. */
export interface Problem {
  code?: string;
  title?: string;
  detail?: string;
  source?: { pointer?: string; parameter?: string };
}

export const describeProblem = ({ detail, title, code }: Problem): string =>
  detail ?? title ?? code ?? 'Refused.';

/** The service answered with an error document. */
export class Refusal extends Failure {
  readonly problems: Problem[];

  constructor(problems: Problem[]) {
    super(problems.map(describeProblem).join('\n'));
    this.problems = problems;
  }
}

/** Nothing listens at the service's address, or behind its proxy. */
export class NotRunning extends Failure {}

/** Paths are relative to /api/v1. Anything but a 2xx answer is thrown as a `Failure`. */
export interface ServiceClient {
  /** For uploads, downloads and whole documents. */
  request(path: string, init?: RequestInit): Promise<Response>;
  /** Sends JSON, and resolves to the answer's `data.attributes`. */
  post<Attributes = unknown>(path: string, body?: unknown): Promise<Attributes>;
}

export interface Operator {
  idp: ServiceClient;
  attendance: ServiceClient;
}

/** Finds the running services, and the operator token, through the settings that started them. */
export async function connectOperator(config: Config): Promise<Operator> {
  const token = config.operatorToken ?? (await readSecrets(config.dataDir)).operatorToken;
  if (!token) {
    throw new Failure(
      `Muster has not been started on ${config.dataDir}. Start it, or set MUSTER_DATA_DIR or MUSTER_OPERATOR_TOKEN as it is set for Muster.`,
    );
  }
  return {
    idp: await serviceClient(config.services.idp, token),
    attendance: await serviceClient(config.services.attendance, token),
  };
}

/** This machine if the service runs here, and otherwise its public URL. */
async function locate({ localUrl, publicUrl }: ServiceAddress): Promise<string> {
  const { hostname, port } = new URL(localUrl);
  return (await answers({ host: hostname.replace(/^\[|\]$/g, ''), port: Number(port || 80) }))
    ? localUrl
    : publicUrl;
}

async function serviceClient(address: ServiceAddress, token: string): Promise<ServiceClient> {
  const baseUrl = await locate(address);
  const service = `${address.label} at ${baseUrl}`;

  async function request(path: string, init: RequestInit = {}): Promise<Response> {
    const headers = new Headers(init.headers);
    headers.set('authorization', `Bearer ${token}`);
    const url = `${baseUrl}/api/v1${path}`;
    const response = await fetch(url, { ...init, headers, redirect: 'manual' }).catch(
      (error: Error) => {
        const code = systemCode(error.cause) ?? error.message;
        throw code === 'ECONNREFUSED'
          ? new NotRunning(`The ${service} is not running. Start Muster, or check MUSTER_PORT.`)
          : new Failure(`The ${service} did not answer (${code}).`);
      },
    );
    if (response.ok) return response;

    if (response.status === 401) {
      throw new Failure(
        `The ${service} refused the operator token. Set MUSTER_DATA_DIR or MUSTER_OPERATOR_TOKEN as it is set for Muster.`,
      );
    }
    const document = (await response.json().catch(() => null)) as { errors?: Problem[] } | null;
    if (Array.isArray(document?.errors)) throw new Refusal(document.errors);
    // No service answers without an error document, so this is its proxy.
    if (response.status === 502) {
      throw new NotRunning(`The ${service} is not running behind its proxy. Start it.`);
    }
    if (response.status === 403) {
      throw new Failure(
        `The ${address.label} is not running on this machine, and the proxy at ${baseUrl} takes no operator command from here. Start it, or put this address in OPERATOR_NETWORK.`,
      );
    }
    throw new Failure(`The ${service} answered with status ${response.status}.`);
  }

  async function post<Attributes>(path: string, body?: unknown): Promise<Attributes> {
    const json = { headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) };
    const response = await request(path, { method: 'POST', ...(body !== undefined && json) });
    if (response.status === 204) return undefined as Attributes;
    const document = (await response.json().catch(() => {
      throw new Failure(`The answer from ${baseUrl} is not Muster's. Check MUSTER_PORT.`);
    })) as { data?: { attributes?: Attributes } };
    return document.data?.attributes as Attributes;
  }

  return { request, post };
}
