import type { Say } from '@muster/i18n';
import { failureOf } from '../../server/index.server.ts';

export interface BadFilter {
  refusal: string;
}

/** A filter can be refused while it is half typed. Its field must stay, so this is no error page. */
export function badFilter(error: unknown, say: Say): BadFilter {
  const failure = failureOf(error);
  if (failure?.status !== 400) throw error;
  return { refusal: say(failure.detail) };
}
