import type { Message } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { decodeText, FileError, quote } from '@muster/tables/read';
import { MOST_PEOPLE } from './candidate.ts';
import type { UploadedFile } from './upload.ts';

/** What one file of an export lists. */
interface Listing {
  name: string;
  encoding: string;
  realm: unknown;
  users: unknown[] | undefined;
  /** Keycloak holds only scraps of these: their accounts are in another store. */
  federatedUsers: unknown[] | undefined;
}

/** `{` or `[{` past a byte order mark and the zero bytes of UTF-16, or an export's first member. */
export const looksLikeJson = (file: Buffer): boolean =>
  /^[\s\0\xEF\xBB\xBF\xFE\xFF]*(?:\{|\[[\s\0]*[{\]])|"(?:realm|users)" ?: /.test(
    file.toString('latin1', 0, 1000),
  );

/** An export of 100,000 users has about a million. Each takes thirty times its two bytes in memory. */
const MOST_CONTAINERS = 3_000_000;

/** @throws {FileError} for JSON that would fill the memory as it is parsed. */
export function checkContainers(files: UploadedFile[]): void {
  let count = 0;
  for (const { bytes } of files) {
    for (const bracket of Buffer.from('{[')) {
      for (let at = bytes.indexOf(bracket); at >= 0; at = bytes.indexOf(bracket, at + 1)) {
        if (++count <= MOST_CONTAINERS) continue;
        const message = msg`The export has more than 3 million objects and lists. Split it.`;
        throw new FileError('file_too_large', message);
      }
    }
  }
}

function invalidJson(file: string | undefined, line: number | undefined): Message {
  if (file) {
    return line
      ? msg`${file} is not valid JSON at line ${line}. Export it again.`
      : msg`${file} is not valid JSON. Export it again.`;
  }
  return line
    ? msg`The file is not valid JSON at line ${line}. Export it again.`
    : msg`The file is not valid JSON. Export it again.`;
}

function parseJson(json: string, file: string | undefined): unknown {
  try {
    return JSON.parse(json);
  } catch (error) {
    // The parser's own message quotes the file, which holds secrets.
    const position = /position (\d+)/.exec((error as Error).message)?.[1];
    const line = position ? json.slice(0, Number(position)).split('\n').length : undefined;
    throw new FileError('file_unreadable', invalidJson(file, line));
  }
}

const asList = (value: unknown): unknown[] | undefined =>
  Array.isArray(value) ? value : undefined;

/** From a realm's file, one of its `-users-` files, a list of one realm, or a list of users. */
export function listingOf(
  { name, bytes }: UploadedFile,
  isAlone: boolean,
  named?: string,
): Listing {
  const file = isAlone ? undefined : quote(name);
  if (!looksLikeJson(bytes)) {
    const message = file
      ? msg`${file} is not from Keycloak's export. Other files are imported one at a time.`
      : msg`The file is not from Keycloak's export. Other files are imported one at a time.`;
    throw new FileError('file_unreadable', message);
  }
  const { text, encoding } = decodeText(bytes, named);
  const document = parseJson(text, file);
  const listed = [document].flat() as (Record<string, unknown> | null)[];
  const [realm, other] = listed.filter(
    (each) => each?.realm !== undefined || each?.users !== undefined,
  );
  if (other) {
    const message = file
      ? msg`${file} holds several realms. Export just one.`
      : msg`The file holds several realms. Export just one.`;
    throw new FileError('file_unreadable', message);
  }
  const users = asList(realm ? realm.users : document);
  return {
    name,
    encoding,
    realm: realm?.realm,
    users,
    federatedUsers: asList(realm?.federatedUsers),
  };
}

/** @throws {FileError} unless the files are those of one realm, with its users. */
export function checkListings(listings: Listing[]): void {
  const realms = new Set(listings.flatMap(({ realm }) => (typeof realm === 'string' ? realm : [])));
  if (realms.size > 1) {
    const message = msg`The files are from the realms ${{ realms: [...realms].slice(0, 10).map(quote).join(', ') }}. Give only those of one, whose names begin with the realm's.`;
    throw new FileError('file_unreadable', message);
  }
  if (!listings.some(({ users, federatedUsers }) => users ?? federatedUsers)) {
    const message = msg`The file has no "users". Export them with Keycloak's kc.sh export, and give all the files that it writes; its admin console leaves them out.`;
    throw new FileError('file_unreadable', message);
  }
  if (listings.reduce((sum, { users }) => sum + (users?.length ?? 0), 0) > MOST_PEOPLE) {
    throw new FileError('file_too_large', msg`The export has more than 100,000 people. Split it.`);
  }
}
