import type { Unchecked } from '@muster/api-client';
import type { Message } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { refusal, type Refusal } from '../../src/api/refusal.ts';
import { parseNumber } from '../format/parse-number.ts';
import type { RouteArgs } from './args.ts';

/** What a form sent. The API that receives the values is the one to judge them. */
export interface Fields {
  /** Of the record that the form showed. Pass it to the API as `ifMatch`. */
  etag: string | undefined;
  /** An edit form as it was before the person changed it. */
  shown: Fields | undefined;
  /** The one that numbers are typed in. */
  locale: string;
  /** Without the spaces around it; empty when missing. */
  text(name: string): Unchecked;
  /** Undefined when empty. Add `?? null` to clear a value. */
  optional(name: string): Unchecked | undefined;
  /** Exactly as typed, for a password. */
  exact(name: string): string;
  number(name: string): number | undefined;
  checked(name: string): boolean;
  /** The values of all fields of one name, such as ticked boxes. */
  all(name: string): Unchecked[];
  /** The lines of a text area that are not empty. */
  lines(name: string): string[];
  /** Pass it as the body of an API call. */
  file(name: string): File;
  optionalFile(name: string): File | undefined;
  /** Those of a field that takes several. */
  files(name: string): File[];
}

/** Throw it in a `formAction` to put a message under a field. */
export function fieldError(name: string, message: Message): Refusal {
  return refusal(400, 'invalid_field', message, { fields: { [name]: message } });
}

/** Leaves it to the service to say whether text is one of the values that it takes. */
export const unchecked = (text: string): Unchecked => text as Unchecked;

/** For a value without which the API's body cannot be built. */
export function required<Value>(name: string, value: Value | undefined): Value {
  if (value === undefined) throw fieldError(name, msg`This is required.`);
  return value;
}

/** The form with the values that its field `shown` lists, and no files. */
function asShown(form: FormData, json: string): FormData {
  const shown = new FormData();
  for (const [name, value] of form) {
    if (typeof value === 'string' && name !== 'shown') shown.append(name, value);
  }
  for (const [name, values] of Object.entries(JSON.parse(json) as object)) {
    shown.delete(name);
    for (const value of [values].flat()) shown.append(name, String(value));
  }
  return shown;
}

function readFields(form: FormData, locale: string): Fields {
  const all = (name: string): Unchecked[] =>
    form
      .getAll(name)
      .filter((value) => typeof value === 'string')
      .map(unchecked);
  const exact = (name: string): string => all(name)[0] ?? '';
  // A form with a file sends its line ends as CRLF, and one without as LF.
  const text = (name: string): Unchecked => unchecked(exact(name).replaceAll('\r\n', '\n').trim());
  const optionalFile = (name: string): File | undefined => {
    const file = form.get(name);
    return typeof file === 'string' || !file?.name ? undefined : file;
  };
  return {
    etag: text('etag').replace(/[^!-~]/g, '') || undefined,
    shown: form.has('shown') ? readFields(asShown(form, exact('shown')), locale) : undefined,
    locale,
    optionalFile,
    files: (name) => form.getAll(name).filter((each) => typeof each !== 'string'),
    all,
    exact,
    text,
    optional: (name) => text(name) || undefined,
    checked: (name) => form.has(name),
    lines: (name) =>
      exact(name)
        .split('\n')
        .map((line) => line.trim())
        .filter(Boolean),
    number(name) {
      if (text(name) === '') return undefined;
      const value = parseNumber(text(name), locale);
      if (value === undefined) throw fieldError(name, msg`Enter a number.`);
      return value;
    },
    file(name) {
      const file = optionalFile(name);
      if (!file) throw fieldError(name, msg`Choose a file.`);
      return file;
    },
  };
}

export async function fieldsOf({ request, context }: RouteArgs): Promise<Fields> {
  return readFields(await request.formData(), context.language.speech().formatLocale);
}
