import type { Attendance, Item } from '@muster/api-client';
import { sentences, type Message } from '@muster/i18n';
import { msg, plural, Trans, useLingui } from '@muster/i18n/macro';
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
  if (state !== 'withdrawn') return { message: msg`The withdrawal has begun.` };
  return {
    message:
      withdrawn < punches
        ? msg`Not every punch could be withdrawn. See the shifts below.`
        : msg`The import was withdrawn.`,
  };
});

function describeWithdrawal(past: Past, trial: Trial | undefined): Message {
  const history = msg`The history of each shift is kept, and the right file can then be imported.`;
  if (!trial) {
    const count = past.punches - past.withdrawn;
    return sentences(
      msg`${plural(count, { one: 'Up to # punch will no longer count.', other: 'Up to # punches will no longer count.' })}`,
      msg`Shifts stay if their month is locked, or if they were corrected or punched in since.`,
      history,
    );
  }
  const { withdrawn, kept } = trial;
  return sentences(
    msg`${plural(withdrawn, { one: '# punch will no longer count.', other: '# punches will no longer count.' })}`,
    kept > 0 &&
      msg`${plural(kept, { one: '# shift stays, as the page lists.', other: '# shifts stay, as the page lists.' })}`,
    history,
  );
}

function Withdraw({ past, trial }: { past: Past; trial: Trial | undefined }): ReactElement {
  const { t, say } = useLingui();
  return (
    <FormDialog
      label={
        past.withdrawnAt ? t`Finish withdrawing` : t({ message: 'Withdraw', context: 'an import' })
      }
      variant="danger"
      title={t`Withdraw this import?`}
      description={say(describeWithdrawal(past, trial))}
    >
      {!past.withdrawnAt && (
        <TextArea
          name="reason"
          label={t`Reason`}
          hint={t`Shown to each person with their shifts.`}
          maxLength={1000}
        />
      )}
    </FormDialog>
  );
}

function Summary({ past }: { past: Past }): ReactElement {
  const { t, say } = useLingui();
  const format = useFormat();
  const { withdrawnAt, duplicates, refused, punches, personCount } = past;
  const by = (at: string | Date, name: string | null): string =>
    `${format.dateTime(at)}, ${say(nameOf(name))}`;
  return (
    <Card>
      <DescriptionList
        items={{
          [t`State`]: <ImportState past={past} />,
          [t({ message: 'Imported', context: 'an import' })]: by(
            past.importedAt,
            past.importedByName,
          ),
          [t({ message: 'Days', context: 'a range of dates' })]: (
            <Days from={past.from} to={past.to} />
          ),
          [t({ message: 'Added', context: 'punches in an import' })]:
            t`${plural(punches, { one: '# punch', other: '# punches' })} of ${plural(personCount, { one: '# person', other: '# people' })}`,
          [t`Already on record`]: duplicates ? format.number(duplicates) : undefined,
          [t({ message: 'Refused', context: 'rows of a file' })]: refused
            ? format.number(refused)
            : undefined,
          [t({ message: 'Withdrawn', context: 'an import' })]:
            withdrawnAt && by(withdrawnAt, past.withdrawnByName),
          [t`Punches withdrawn`]: withdrawnAt && format.number(past.withdrawn),
          [t`Reason`]: past.withdrawalReason,
        }}
      />
    </Card>
  );
}

export default function PastImportPage(): ReactElement {
  const { t, say } = useLingui();
  const { past, trial } = useLoaderData<typeof loader>();
  const format = useFormat();
  const { state } = past;
  const mayWithdraw = hasRole(useViewer(), 'hr') && state !== 'withdrawn';
  useRefresh(state === 'withdrawing' ? 3000 : undefined);
  return (
    <>
      <PageHeader
        title={say(fileOf(past))}
        back={{ to: '/imports', label: t`Past imports` }}
        actions={mayWithdraw && <Withdraw past={past} trial={trial} />}
      />
      {state === 'unfinished' && (
        <Notice tone="warning">
          <Trans>
            This import still runs, or was cut off. Importing the file again adds only what is
            missing.
          </Trans>
        </Notice>
      )}
      {state === 'withdrawing' && (
        <Progress
          label={t`Withdrawing. If this stands still, it was cut off, and HR can finish it.`}
          value={past.withdrawn}
          max={past.punches}
        />
      )}
      <Summary past={past} />
      <RowList
        title={trial ? t`If it is withdrawn` : t`Shifts to look at`}
        rows={trial?.notes ?? past.notes}
        columns={[
          { header: t`Name`, cell: ({ name }) => name },
          {
            header: t`Shift`,
            cell: ({ intervalId, date }) => (
              <Link to={`/attendances/${intervalId}`}>{format.date(date)}</Link>
            ),
          },
          { header: t`Why`, cell: ({ message }) => <p className="text-left">{message}</p> },
        ]}
      />
      <RowList
        title={t`People`}
        rows={past.people}
        total={past.personCount}
        columns={[
          {
            header: t`Name`,
            cell: ({ personId, name, from }) => (
              <Link to={`/timesheets/${personId}?month=${from.slice(0, 7)}`}>{name}</Link>
            ),
          },
          { header: t`Number`, cell: ({ employeeNumber }) => employeeNumber },
          {
            header: t({ message: 'Days', context: 'a range of dates' }),
            cell: ({ from, to }) => <Days from={from} to={to} />,
          },
          { header: t`Punches`, kind: 'number', cell: ({ punches }) => format.number(punches) },
        ]}
      />
    </>
  );
}
