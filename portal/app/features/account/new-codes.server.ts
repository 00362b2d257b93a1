import { MINUTE } from '@muster/service-kit/time';
import type { PortalContext } from '../../../src/context.ts';

const COOKIE = 'new_codes';
const LIFE = 15 * MINUTE;

interface Kept {
  userId: string;
  codes: string[];
  until: number;
}

/** The IdP gives a set only once, so a sealed cookie carries it through a reload. */
export async function keepNewCodes(context: PortalContext, codes?: string[]): Promise<void> {
  if (!codes) return;
  const userId = await context.session.userId();
  const kept: Kept = { userId, codes, until: +context.clock.now() + LIFE };
  context.cookies.set(COOKIE, kept, LIFE);
}

export async function readNewCodes(context: PortalContext): Promise<string[] | undefined> {
  const kept = context.cookies.get<Kept>(COOKIE);
  if (!kept || kept.until <= +context.clock.now()) return undefined;
  return kept.userId === (await context.session.userId()) ? kept.codes : undefined;
}

export function forgetNewCodes({ cookies }: PortalContext): void {
  cookies.delete(COOKIE);
}
