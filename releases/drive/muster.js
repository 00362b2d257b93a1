// One copy of Muster, a release's or today's, as its command and its two APIs show it.
import { createInstallation } from '@muster/test-kit';

export function expectOk(response) {
  if (response.status < 400) return response;
  throw new Error(`${response.url} answered ${response.status}: ${response.text}`);
}

/**
 * An installation whose clock can be set between starts. Sessions, codes, keys and retention all
 * go by that clock, so a recording is as fresh in ten years as on the day that it was made.
 */
export async function installMuster(options) {
  const installation = await createInstallation(options);
  const { env } = installation;
  let shift = 0;

  return {
    ...installation,
    now: () => Date.now() + shift,
    setClock(instant) {
      shift = new Date(instant).getTime() - Date.now();
      env.NODE_OPTIONS = `--import=${new URL(`shift-date.js?ms=${shift}`, import.meta.url)}`;
    },
    start: () => installation.start(['--without', 'portal']),
    /** Runs a command that must succeed, and gives its output. */
    async command(args, more) {
      const { status, stdout, stderr } = await installation.run(args, more);
      if (status !== 0) throw new Error(`muster ${args.join(' ')} failed:\n${stdout}${stderr}`);
      return stdout;
    },
  };
}
