import { readFile } from 'node:fs/promises';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import type { Page } from './page.ts';

const TYPES = { 'pages.css': 'css', 'pages.js': 'js', 'strength.js': 'js', 'icon.svg': 'svg' };
const HEADERS = { 'Cache-Control': 'public, max-age=600', Vary: 'Accept-Encoding' };
const TAKES_GZIP = /\bgzip\b(?!\s*;\s*q=0(\.0*)?\s*(,|$))/i;

/** The files that the build leaves in `folder`. */
export function assetPages(folder: URL): Page[] {
  return Object.entries(TYPES).map(([name, type]) => {
    let plain: Buffer | undefined;
    let packed: Promise<Buffer> | undefined;
    return {
      path: `/assets/${name}`,
      async get({ request }) {
        plain ??= await readFile(new URL(name, folder));
        if (!TAKES_GZIP.test(request.header('accept-encoding') ?? '')) {
          return { headers: HEADERS, file: { type, body: plain } };
        }
        const body = await (packed ??= promisify(gzip)(plain));
        return { headers: { ...HEADERS, 'Content-Encoding': 'gzip' }, file: { type, body } };
      },
    };
  });
}
