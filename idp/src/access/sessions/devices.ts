import Bowser from 'bowser';

/** "Firefox on Windows". Parsing is slow, so do it only for display. */
export function describeDevice(userAgent: string | null | undefined): string {
  if (!userAgent) return 'Unknown device';
  const { browser, os } = Bowser.parse(userAgent);
  const known = [browser.name, os.name].filter(Boolean).join(' on ');
  return (known || userAgent).slice(0, 60);
}
