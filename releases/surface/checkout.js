// The parts of the surface that a built checkout shows without running its services.
import { hash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

export async function readCommands(muster) {
  const NODE_OPTIONS = `--import=${new URL('print-commands.js', import.meta.url)}`;
  return JSON.parse(await muster.command([], { NODE_OPTIONS }));
}

/** From the manual's table, which a test generates from the settings' own schema. */
export function readSettings(checkout) {
  const page = readFileSync(join(checkout, 'docs/settings.md'), 'utf8');
  const rows = [...page.matchAll(/^\| `(\w+)` +\| (.*?) +\| (?:`(.*?)`)? *\|/gm)];
  const properties = rows.map(([, name, takes, byDefault]) => {
    const [minimum, maximum] = /^(\d+) to (\d+)$/.exec(takes)?.slice(1).map(Number) ?? [];
    const choices = takes.startsWith('`') && /^(`[^`]+`(, |$))+$/.test(takes);
    const values = choices ? takes.replaceAll('`', '').split(', ') : undefined;
    return [name, { type: 'string', enum: values, minimum, maximum, default: byDefault }];
  });
  return { type: 'object', properties: Object.fromEntries(properties) };
}

/** The settings that each service names when production has none. */
export async function readProductionNeeds(muster) {
  const unset = Object.keys(muster.env).filter((name) => /^MUSTER_|_URL$/.test(name));
  const env = { ...Object.fromEntries(unset.map((name) => [name, ''])), MUSTER_ENV: 'production' };
  const needs = ['idp', 'attendance', 'portal'].map(async (service) => {
    const { stderr } = await muster.run(['serve', service], env);
    const [, list] = /Production needs (.*?)\. /.exec(stderr) ?? [];
    if (!list) throw new Error(`The ${service} did not name what production needs: ${stderr}`);
    return [service, { type: 'object', required: list.match(/\b[A-Z]+_[A-Z_]+\b/g) }];
  });
  return { type: 'object', properties: Object.fromEntries(await Promise.all(needs)) };
}

export function readMigrations(checkout) {
  const folder = join(checkout, 'prisma');
  const files = readdirSync(folder, { recursive: true }).filter((name) =>
    name.endsWith('/migration.sql'),
  );
  return Object.fromEntries(
    files.sort().map((name) => [name, hash('sha256', readFileSync(join(folder, name)))]),
  );
}

/** From the manifest that browsers load. Over HTTP, every address leads to the sign-in page. */
export function readPortalPages(checkout) {
  const assets = join(checkout, 'portal/build/client/assets');
  const name = readdirSync(assets).find((file) => file.startsWith('manifest-'));
  const script = readFileSync(join(assets, name), 'utf8');
  const { routes } = JSON.parse(script.slice(script.indexOf('{'), script.lastIndexOf('}') + 1));
  const pathOf = (route) => (route ? [...pathOf(routes[route.parentId]), route.path] : []);
  const paths = Object.values(routes).map((route) => pathOf(route).filter(Boolean).join('/'));
  return [...new Set(paths.map((path) => `/${path.replace(/:\w+/g, '{}')}`))].sort();
}
