import { instantOf } from '@muster/service-kit/chained-log';
import { z } from 'zod';
import type { Seal, SealKind } from './seal.ts';

export const sealShape = z.object({
  number: z.int(),
  at: z.iso.datetime().nullable(),
  kind: z.enum(['daily', 'period', 'retention']),
  subject: z.string(),
  hash: z.string(),
});

export const showSeal = ({
  number,
  at,
  kind,
  subject,
  hash,
}: Seal): z.output<typeof sealShape> => ({
  number,
  at: instantOf(at),
  kind: kind as SealKind,
  subject,
  hash,
});
