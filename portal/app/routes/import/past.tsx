import type { Attendance, Item } from '@muster/api-client';
import type { ReactElement } from 'react';
import { Link, useLoaderData } from 'react-router';
import {
  Card,
  DescriptionList,
  FormDialog,
  hasRole,
  Notice,
  PageHeader,
  Progress,
  TextArea,
  useFormat,
  useRefresh,
  useViewer,
} from '../../components/index.ts';
import { Days } from '../../features/import/days.tsx';
import { fileOf, ImportState, nameOf } from '../../features/import/import-state.tsx';
import { RowList } from '../../features/lists/row-list.tsx';
import { formAction, paramsOf, type RouteArgs } from '../../server/index.server.ts';

/** A larger import takes too long to try out each time that its page opens. */
const MOST_TRIED = 20_000;
const WAIT_MS = 5000;

type Past = Item<Attendance, '/imports/punches/{id}'>;
type Trial = Item<Attendance, '/imports/punches/{id}/withdraw', 'post'>;

export async function loader(args: RouteArgs): Promise<{ past: Past; trial: Trial | undefined }> {
  const { attendance, identity } = args.context;
  const params = paramsOf(args);
  const [past, me] = await Promise.all([
    attendance.get('/imports/punches/{id}', { params }),
    identity.get('/users/me'),
  ]);
  const tries = me.roles.includes('hr') && !past.withdrawnAt && past.punches <= MOST_TRIED;
  const call = { params, body: { dryRun: true }, bulk: true };
  return {
    past,
    trial: tries ? await attendance.post('/imports/punches/{id}/withdraw', call) : undefined,
  };
}

export const action = formAction(({ attendance }, args) => async (fields) => {
  const params = paramsOf(args);
  const progress = await attendance.upload('/imports/punches/{id}/withdraw', {
    params,
    body: { reason: fields.text('reason') },
    headers: { accept: 'application/x-ndjson' },
  });
  // Hanging up would stop a long withdrawal, so the portal reads on while the page follows it.
  const finished = progress.body?.pipeTo(new WritableStream()).catch(() => undefined);
  await Promise.race([finished, args.context.clock.sleep(WAIT_MS)]);
  const { state, withdrawn, punches } = await attendance.get('/imports/punches/{id}', { params });
  if (state !== 'withdrawn') return { message: 'The withdrawal has begun.' };
  return {
    message:
      withdrawn < punches
        ? 'Not every punch could be withdrawn. See the shifts below.'
        : 'The import was withdrawn.',
  };
});

function Withdraw({ past, trial }: { past: Past; trial: Trial | undefined }): ReactElement {
  const format = useFormat();
  const punches = (number: number): string => format.count(number, 'punch', 'punches');
  const effect = trial
    ? `${punches(trial.withdrawn)} will no longer count.${trial.kept > 0 ? ` ${format.count(trial.kept, 'shift stays', 'shifts stay')}, as the page lists.` : ''}`
    : `Up to ${punches(past.punches - past.withdrawn)} will no longer count. Shifts stay if their month is locked, or if they were corrected or punched in since.`;
  return (
    <FormDialog
      label={past.withdrawnAt ? 'Finish withdrawing' : 'Withdraw'}
      variant="danger"
      title="Withdraw this import?"
      description={`${effect} The history of each shift is kept, and the right file can then be imported.`}
    >
      {!past.withdrawnAt && (
        <TextArea
          name="reason"
          label="Reason"
          hint="Shown to each person with their shifts."
          maxLength={1000}
        />
      )}
    </FormDialog>
  );
}

function Summary({ past }: { past: Past }): ReactElement {
  const format = useFormat();
  const { withdrawnAt, duplicates, refused } = past;
  const by = (at: string | Date, name: string | null): string =>
    `${format.dateTime(at)}, ${nameOf(name)}`;
  return (
    <Card>
      <DescriptionList
        items={{
          State: <ImportState past={past} />,
          Imported: by(past.importedAt, past.importedByName),
          Days: <Days from={past.from} to={past.to} />,
          Added: `${format.count(past.punches, 'punch', 'punches')} of ${format.count(past.personCount, 'person', 'people')}`,
          'Already on record': duplicates ? format.number(duplicates) : undefined,
          Refused: refused ? format.number(refused) : undefined,
          Withdrawn: withdrawnAt && by(withdrawnAt, past.withdrawnByName),
          'Punches withdrawn': withdrawnAt && format.number(past.withdrawn),
          Reason: past.withdrawalReason,
        }}
      />
    </Card>
  );
}

export default function PastImportPage(): ReactElement {
  const { past, trial } = useLoaderData<typeof loader>();
  const format = useFormat();
  const { state } = past;
  const mayWithdraw = hasRole(useViewer(), 'hr') && state !== 'withdrawn';
  useRefresh(state === 'withdrawing' ? 3000 : undefined);
  return (
    <>
      <PageHeader
        title={fileOf(past)}
        back={{ to: '/imports', label: 'Past imports' }}
        actions={mayWithdraw && <Withdraw past={past} trial={trial} />}
      />
      {state === 'unfinished' && (
        <Notice tone="warning">
          This import still runs, or was cut off. Importing the file again adds only what is
          missing.
        </Notice>
      )}
      {state === 'withdrawing' && (
        <Progress
          label="Withdrawing. If this stands still, it was cut off, and HR can finish it."
          value={past.withdrawn}
          max={past.punches}
        />
      )}
      <Summary past={past} />
      <RowList
        title={trial ? 'If it is withdrawn' : 'Shifts to look at'}
        rows={trial?.notes ?? past.notes}
        columns={[
          { header: 'Name', cell: ({ name }) => name },
          {
            header: 'Shift',
            cell: ({ intervalId, date }) => (
              <Link to={`/attendances/${intervalId}`}>{format.date(date)}</Link>
            ),
          },
          { header: 'Why', cell: ({ message }) => <p className="text-left">{message}</p> },
        ]}
      />
      <RowList
        title="People"
        rows={past.people}
        total={past.personCount}
        columns={[
          {
            header: 'Name',
            cell: ({ personId, name, from }) => (
              <Link to={`/timesheets/${personId}?month=${from.slice(0, 7)}`}>{name}</Link>
            ),
          },
          { header: 'Number', cell: ({ employeeNumber }) => employeeNumber },
          { header: 'Days', cell: ({ from, to }) => <Days from={from} to={to} /> },
          { header: 'Punches', kind: 'number', cell: ({ punches }) => format.number(punches) },
        ]}
      />
    </>
  );
}
