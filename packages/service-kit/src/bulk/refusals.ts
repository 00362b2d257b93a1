import { sentences, type Message } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import type { Settings } from '../config/index.ts';
import { ApiError, describeWait, tooManyRequests } from '../http/errors.ts';
import { SECOND } from '../time/index.ts';

const cure = (setting: string): Message =>
  msg`Anything that it had finished saving is kept. Try a smaller file or fewer days, or ask whoever runs Muster to raise ${setting}.`;

export const queueFull = (): ApiError =>
  tooManyRequests('busy', msg`Muster is busy with other imports or reports.`, 30 * SECOND);

// Not 503, which would invite a proxy or a script to send the same work again.
export const outOfTime = ({ bulk }: Settings): ApiError =>
  new ApiError(
    422,
    'time_limit',
    sentences(
      msg`This was stopped because it took more than ${{ time: describeWait(bulk.seconds * SECOND) }}.`,
      cure('MUSTER_BULK_SECONDS'),
    ),
  );

export const outOfMemory = ({ bulk }: Settings): ApiError =>
  new ApiError(
    422,
    'memory_limit',
    sentences(
      msg`This was stopped because it needed more than ${{ megabytes: bulk.megabytes }} MB of memory, or more than the machine had free.`,
      cure('MUSTER_BULK_MEMORY_MB'),
    ),
  );

export const interrupted = (): ApiError =>
  new ApiError(503, 'unavailable', msg`This was interrupted on our side. Try again shortly.`, {
    headers: { 'Retry-After': '2' },
  });
