import { fromZod } from '@muster/i18n';
import { z } from 'zod';
import { ApiError, type Problem } from './errors.ts';
import { validationMessage } from './validation-messages.ts';

const MOST_PROBLEMS = 50;

// For every schema of the process, since pages and imports show their faults too.
z.config({ customError: validationMessage });

/** RFC 6901. */
function pointerTo(path: PropertyKey[]): string {
  return path
    .map((step) => `/${String(step).replaceAll('~', '~0').replaceAll('/', '~1')}`)
    .join('');
}

/** @throws ApiError 400 with one entry for each fault, pointing at its place. */
export function validate<Output>(
  schema: z.ZodType<Output>,
  value: unknown,
  place: 'body' | 'query',
): Output {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const problems = result.error.issues.slice(0, MOST_PROBLEMS).map((issue): Problem => {
    const path =
      issue.code === 'unrecognized_keys' ? [...issue.path, ...issue.keys.slice(0, 1)] : issue.path;
    return {
      detail: fromZod(issue),
      source:
        place === 'body' ? { pointer: pointerTo(path) } : { parameter: String(path[0] ?? '') },
    };
  });
  throw new ApiError(400, 'invalid_request', fromZod(result.error.issues[0]), { problems });
}
