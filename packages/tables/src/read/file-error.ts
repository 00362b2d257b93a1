import type { Message } from '@muster/i18n';
import { english } from '@muster/i18n/english';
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

/** The file as a whole cannot be read. `detail` is for the person who sent it. */
export class FileError extends Error {
  readonly code: FileErrorCode;
  readonly detail: Message;
  readonly details: Details;

  constructor(code: FileErrorCode, detail: Message, details: Details = {}) {
    super(english(detail));
    this.name = 'FileError';
    this.code = code;
    this.detail = detail;
    this.details = details;
  }
}

/** A value from a file, made short and safe to print in a message. */
export function quote(value: string): string {
  const shown = value.length > 60 ? `${value.slice(0, 59)}…` : value;
  return `"${shown.replace(/\p{C}/gu, '\uFFFD')}"`;
}
