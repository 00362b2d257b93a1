import type { Attendance, Item } from '@muster/api-client';
import { useRef, type ReactElement } from 'react';
import { Card, Form, Notice, SubmitButton, TextField, useFormat } from '../../components/index.ts';
import { useForm, type FormState } from '../../components/use-form.ts';
import { Clock, useServerTime } from './clock.tsx';
import { zoneOf } from './interval.ts';
import { UnmadeNotice, type Unmade } from './unmade.tsx';

export type Status = Item<Attendance, '/attendances/status'>;

const LABELS = {
  in: 'Check in',
  out: 'Check out',
  pause: 'Start a break',
  resume: 'End the break',
};

const HOW = {
  network: 'Connect to the site’s own network, then come back to this page.',
  qr: 'Scan the code on the site’s screen with your phone’s camera.',
  'network-or-qr': 'Connect to the site’s own network, or scan the code on its screen.',
};

function Buttons({
  status: { id, checkedIn, onBreak },
  form,
}: {
  status: Status;
  form: FormState;
}): ReactElement {
  const intent = onBreak ? 'resume' : checkedIn ? 'out' : 'in';
  const other = onBreak ? 'out' : 'pause';
  const remark = useRef<HTMLDetailsElement>(null);
  return (
    <Form
      draft="punch"
      values={{ personId: id }}
      state={form}
      reset
      onDone={() => remark.current?.removeAttribute('open')}
      className="mx-auto max-w-sm space-y-3"
    >
      <SubmitButton name="intent" value={intent} size="large" wide>
        {LABELS[intent]}
      </SubmitButton>
      {checkedIn && (
        <SubmitButton name="intent" value={other} variant="secondary" wide>
          {LABELS[other]}
        </SubmitButton>
      )}
      <details ref={remark}>
        <summary className="mx-auto w-fit list-none rounded-lg px-3 py-2 text-sm font-semibold text-accent hover:bg-accent-soft [&::-webkit-details-marker]:hidden">
          Add a remark
        </summary>
        <TextField
          name="remarks"
          label="Remark"
          maxLength={1000}
          autoComplete="off"
          className="text-left"
        />
      </details>
    </Form>
  );
}

/** The clock, today's state and the one button. */
export function PunchCard({
  status,
  scanned,
  unmade,
}: {
  status: Status;
  scanned: boolean;
  unmade: Unmade | undefined;
}): ReactElement {
  const { checkedIn, since, breakSince, serverTime, presenceNeeded } = status;
  const timeZone = zoneOf(status);
  const format = useFormat();
  const now = useServerTime(serverTime);
  const running =
    checkedIn && !breakSince ? Math.floor((now.getTime() - Date.parse(serverTime)) / 60_000) : 0;
  const worked = status.workedMinutesToday + running;
  const form = useForm();
  // While the form waits or shows its own error, that says enough.
  const told = !form.pending && !form.failure && unmade;

  return (
    <Card className="space-y-6 py-8 text-center sm:p-10">
      <Clock now={now} timeZone={timeZone} />
      <div className="space-y-2">
        <p
          className={`inline-flex items-center gap-2 rounded-full px-4 py-1.5 font-medium ${checkedIn ? 'bg-success-soft text-success' : 'bg-sunken text-muted'}`}
        >
          <span className="size-2 shrink-0 rounded-full bg-current" />
          {checkedIn && since
            ? `Checked in since ${format.time(since, timeZone)}`
            : 'Not checked in'}
        </p>
        {breakSince && (
          <p className="font-medium">On a break since {format.time(breakSince, timeZone)}</p>
        )}
        {scanned && (
          <p className="text-sm text-muted">You have scanned the code at {status.siteName}.</p>
        )}
        {worked > 0 && <p className="text-sm text-muted">{format.duration(worked)} worked today</p>}
      </div>
      {told && <UnmadeNotice unmade={told} timeZone={timeZone} />}
      {presenceNeeded && !(scanned && presenceNeeded !== 'network') ? (
        <Notice title={`${status.siteName} takes punches only on site`}>
          {HOW[presenceNeeded]}
        </Notice>
      ) : (
        // A draft only knows that the punch may not have been made.
        <div className={told ? '**:data-draft-notice:hidden' : undefined}>
          <Buttons status={status} form={form} />
        </div>
      )}
    </Card>
  );
}
