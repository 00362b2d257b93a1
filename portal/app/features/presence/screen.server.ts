import { DAY } from '@muster/service-kit/time';
import { unless, type PortalContext } from '../../server/index.server.ts';
import type { ScreenCode } from './screen-display.tsx';

const COOKIE = 'screen';
/** The longest that browsers keep a cookie. Each use renews it. */
const LIFETIME = 400 * DAY;

export async function pairScreen(context: PortalContext, code: string): Promise<void> {
  const { attendance, cookies } = context;
  const paired = await attendance.post('/screens/pair', { body: { code }, anonymous: true });
  cookies.set(COOKIE, paired.token, LIFETIME);
}

/** Null where this browser is no paired screen. */
export async function readScreenCode(context: PortalContext): Promise<ScreenCode | null> {
  const { attendance, cookies } = context;
  const token = cookies.get<string>(COOKIE);
  if (!token) return null;
  const call = { anonymous: true, headers: { authorization: `Bearer ${token}` } };
  const code = await unless([401], attendance.get('/screens/code', call));
  if (code) cookies.set(COOKIE, token, LIFETIME);
  return code ?? null;
}
