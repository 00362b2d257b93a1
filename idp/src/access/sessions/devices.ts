import { verbatim, type Message } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import Bowser from 'bowser';

const LONGEST = 60;

/** "Firefox on Windows". Parsing is slow, so do it only for display. */
export function describeDevice(userAgent: string | null | undefined): Message {
  if (!userAgent) return msg`Unknown device`;
  const parsed = Bowser.parse(userAgent);
  const [browser, system] = [parsed.browser.name, parsed.os.name];
  if (!browser || !system) return verbatim((browser || system || userAgent).slice(0, LONGEST));
  // An unknown browser is named by whatever its header starts with.
  const room = LONGEST - ' on '.length - system.length;
  return msg`${{ browser: browser.slice(0, room) }} on ${system}`;
}
