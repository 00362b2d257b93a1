import { setImmediate as breathe } from 'node:timers/promises';
import { cleanText, decodeText, FileError, headerKey, type ReadOptions } from '@muster/tables/read';
import type { ReportProgress } from '@muster/tables/upload';
import { z } from 'zod';
import { MOST_PEOPLE, type Candidate, type PeopleFile, type Warn } from './candidate.ts';
import { authenticatorOf, credentialSchema, passwordOf } from './keycloak-credentials.ts';

const text = z
  .string()
  .nullish()
  .transform((value) => cleanText(value ?? '') || undefined);

const userSchema = z.object({
  username: text,
  email: text,
  emailVerified: z.boolean().nullish(),
  firstName: text,
  lastName: text,
  enabled: z.boolean().nullish(),
  serviceAccountClientId: text,
  attributes: z.record(z.string(), z.unknown()).nullish(),
  credentials: z.array(credentialSchema).max(100).nullish(),
  requiredActions: z.array(z.string()).nullish(),
  groups: z.array(z.string()).nullish(),
});
type User = z.infer<typeof userSchema>;

/** `{` or `[{` past a byte order mark and the zero bytes of UTF-16, or an export's first member. */
export const looksLikeJson = (file: Buffer): boolean =>
  /^[\s\0\xEF\xBB\xBF\xFE\xFF]*(?:\{|\[[\s\0]*[{\]])|"(?:realm|users)" ?: /.test(
    file.toString('latin1', 0, 1000),
  );

function parseJson(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch (error) {
    // The parser's own message quotes the file, which holds secrets.
    const position = /position (\d+)/.exec((error as Error).message)?.[1];
    const line = position && json.slice(0, Number(position)).split('\n').length;
    const where = line ? ` at line ${line}` : '';
    throw new FileError('file_unreadable', `The file is not valid JSON${where}. Export it again.`);
  }
}

/** From a realm's file, one of its `-users-` files, a list of one realm, or a list of users. */
function usersIn(document: unknown): unknown[] {
  const listed = [document].flat() as ({ users?: unknown; realm?: unknown } | null)[];
  const realms = listed.filter((each) => each?.realm !== undefined || each?.users !== undefined);
  if (realms.length > 1) {
    throw new FileError('file_unreadable', 'The file holds several realms. Export just one.');
  }
  const users = realms[0] || !Array.isArray(document) ? realms[0]?.users : document;
  if (!Array.isArray(users)) {
    const message = `The file has no "users". Export them with Keycloak's kc.sh export; its admin console leaves them out.`;
    throw new FileError('file_unreadable', message);
  }
  if (users.length > MOST_PEOPLE) {
    throw new FileError('file_too_large', 'The file has more than 100,000 people. Split it.');
  }
  return users;
}

function attributeOf({ attributes }: User, ...keys: string[]): string | undefined {
  const found = Object.entries(attributes ?? {}).find(([name]) => keys.includes(headerKey(name)));
  const [value] = [found?.[1]].flat();
  return typeof value === 'string' ? cleanText(value) || undefined : undefined;
}

function credentialsOf(user: User, warn: (message: string) => void): Partial<Candidate> {
  const ofType = (pattern: RegExp) =>
    user.credentials?.filter(({ type }) => pattern.test(headerKey(type ?? ''))) ?? [];
  const apps = ofType(/^[th]?otp$/);
  const authenticator = apps.map(authenticatorOf).find(Boolean);
  const passkeys = ofType(/^webauthn/);
  if (authenticator && apps.length > 1) warn('Only the first authenticator app is kept.');
  if (authenticator && passkeys.length > 0)
    warn("Passkeys are bound to Keycloak's address and are not kept.");

  if (ofType(/^recovery/).length > 0) warn('Recovery codes are not kept.');

  const without = (cause: string): Partial<Candidate> => {
    warn(`${cause} The password is not kept: invite this person.`);
    return { authenticator };
  };
  const [stored] = ofType(/^password$/);
  if (!stored && user.credentials?.length) warn('No password is stored: invite this person.');
  if (!stored) return { authenticator };
  if (user.requiredActions?.includes('UPDATE_PASSWORD'))
    return without('Keycloak asks for a new password.');
  // An account that needed two factors must not come to need one.
  if (!authenticator && apps.length + passkeys.length > 0) {
    return without(
      'The second factor is a passkey or an authenticator that Muster cannot take over.',
    );
  }
  const password = passwordOf(stored);
  return 'hash' in password
    ? { authenticator, passwordHash: password.hash }
    : without(password.problem);
}

function toCandidate(row: number, user: User, warn: Warn): Candidate {
  const { username, email, firstName, lastName } = user;
  if (email && user.emailVerified === false) {
    warn(
      row,
      'Keycloak has not verified this email address. Muster will mail codes and links to it.',
    );
  }
  return {
    row,
    email: email ?? (username?.includes('@') ? username : undefined),
    username,
    name: [firstName, lastName].filter(Boolean).join(' ') || undefined,
    fallbackName: username,
    phone: attributeOf(user, 'phonenumber', 'phone', 'mobile'),
    employeeNumber: attributeOf(user, 'employeenumber', 'employeeid'),
    department: attributeOf(user, 'department'),
    site: attributeOf(user, 'site'),
    groups: (user.groups ?? []).map((path) => cleanText(path).replace(/^\//, '')).filter(Boolean),
    active: user.enabled ?? undefined,
    ...credentialsOf(user, (message) => warn(row, message)),
  };
}

/** People from Keycloak's export. A "row" is a user's place in the list, from 1. */
export async function readKeycloak(
  file: Buffer,
  options: ReadOptions,
  { warn, report }: { warn: Warn; report: ReportProgress },
): Promise<PeopleFile> {
  const { text: json, encoding } = decodeText(file, options.encoding);
  const users = usersIn(parseJson(json));
  const candidates: Candidate[] = [];
  for (const [index, given] of users.entries()) {
    const row = index + 1;
    const { data: user, error } = userSchema.safeParse(given);
    if (!user) {
      const member = String(error.issues[0]?.path[0] ?? 'entry');
      candidates.push({
        row,
        groups: [],
        problem: `This user's ${member} is not as Keycloak writes it.`,
      });
    } else if (user.serviceAccountClientId) {
      warn(row, 'Left out: this is the service account of an app, not a person.');
    } else {
      candidates.push(toCandidate(row, user, warn));
    }
    if (row % 1000 > 0) continue;
    report({ stage: 'reading', done: row, total: users.length });
    await breathe();
  }
  return { source: { format: 'keycloak', encoding, columns: [] }, candidates };
}
