import { createHash } from 'node:crypto';
import { msg } from '@muster/i18n/macro';
import type { Actor } from '@muster/service-kit/audit';
import { ApiError } from '@muster/service-kit/http';
import type { Tx } from '../../runtime.ts';
import type { PolicyParts } from './change.ts';
import type { Policy } from './policy.ts';

export const LARGEST_LOGO = 1024 * 1024;

/** How each format begins, read as Latin-1. The type that an upload claims is ignored. */
export const LOGO_TYPES: Record<string, (start: string) => boolean> = {
  'image/png': (start) => start.startsWith('\x89PNG\r\n\x1a\n'),
  'image/jpeg': (start) => start.startsWith('\xff\xd8\xff'),
  'image/webp': (start) => start.startsWith('RIFF') && start.startsWith('WEBP', 8),
  // Without its namespace, no browser draws it.
  'image/svg+xml': (start) =>
    /^(\xef\xbb\xbf)?\s*</.test(start) &&
    /<[a-z]+/i.exec(start.replace(/<!--.*?-->/gs, ''))?.[0] === '<svg' &&
    start.includes('http://www.w3.org/2000/svg'),
};

function typeOf(bytes: Buffer): string | undefined {
  const start = bytes.toString('latin1', 0, 4096);
  return Object.entries(LOGO_TYPES).find(([, fits]) => fits(start))?.[0];
}

/** It changes with the picture, so that browsers may keep one. */
export function logoPath({ logoVersion }: Policy): string | undefined {
  return logoVersion ? `/api/v1/organisation/logo?v=${logoVersion}` : undefined;
}

export async function readLogo(sql: Tx): Promise<{ type: string; body: Buffer } | undefined> {
  const row = await sql.prisma.policy.findFirst({ select: { logo: true } });
  const body = Buffer.from(row?.logo ?? '', 'base64');
  const type = typeOf(body);
  return type ? { type, body } : undefined;
}

/** Null removes it. */
export async function saveLogo(
  { auditLog, policy }: PolicyParts,
  tx: Tx,
  actor: Actor,
  bytes: Buffer | null,
): Promise<void> {
  if (bytes && !typeOf(bytes)) {
    throw new ApiError(415, 'not_a_picture', msg`A logo must be a PNG, JPEG, WebP or SVG picture.`);
  }
  const logoVersion = bytes && createHash('sha256').update(bytes).digest('hex').slice(0, 16);
  const update = { logo: bytes?.toString('base64') ?? null, logoVersion };
  await tx.prisma.policy.upsert({
    where: { id: true },
    create: { id: true, values: {}, ...update },
    update,
  });
  await auditLog.record(tx, actor, bytes ? 'logo.changed' : 'logo.removed');
  await policy.changed(tx);
}
