import { z } from 'zod';
import { sourceSchema } from './source.ts';

export type FileErrorCode =
  | 'file_empty'
  | 'file_too_large'
  | 'file_unreadable'
  | 'encoding_unclear'
  | 'sheet_unclear'
  | 'columns_unclear'
  | 'date_order_unclear';

export const fileErrorDetails = z.object({
  row: z.number().optional(),
  choices: z.array(z.string()).optional().describe('For the option that would settle the question'),
  source: sourceSchema.optional(),
});
type Details = z.infer<typeof fileErrorDetails>;

/** The file as a whole cannot be read. The message is for the person who sent it. */
export class FileError extends Error {
  readonly code: FileErrorCode;
  readonly details: Details;

  constructor(code: FileErrorCode, message: string, details: Details = {}) {
    super(message);
    this.name = 'FileError';
    this.code = code;
    this.details = details;
  }
}

/** A value from a file, made short and safe to print in a message. */
export function quote(value: string): string {
  const shown = value.length > 60 ? `${value.slice(0, 59)}…` : value;
  return `"${shown.replace(/\p{C}/gu, '\uFFFD')}"`;
}
