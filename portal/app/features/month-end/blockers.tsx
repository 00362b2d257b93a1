import type { ReactElement } from 'react';
import { Link } from 'react-router';
import {
  ButtonLink,
  DataTable,
  FormDialog,
  Notice,
  TextField,
  useFormat,
} from '../../components/index.ts';

export interface Blocker {
  kind: string;
  detail: string;
  personId: string | null;
  personName: string | null;
  date: string | null;
  intervalId: string | null;
}

function Remedy({
  blocker: { kind, personId, personName, date, intervalId },
}: {
  blocker: Blocker;
}): ReactElement {
  if (kind === 'pending-request') {
    return (
      <ButtonLink to="/queue" variant="secondary" size="small">
        Decide
      </ButtonLink>
    );
  }
  return (
    <>
      <ButtonLink to={`/corrections/new?interval=${intervalId}`} variant="secondary" size="small">
        Correct
      </ButtonLink>
      {kind === 'missing-check-out' && (
        <FormDialog
          label="Accept"
          fullLabel={`Accept: ${personName}, ${date}`}
          size="small"
          title="Accept the missing check-out?"
          description="No hours count for that check-in. If it is corrected after the lock, they follow as an adjustment."
          intent="accept"
          values={{ personId: personId ?? '', date: date ?? '' }}
        >
          <TextField name="note" label="Note" />
        </FormDialog>
      )}
    </>
  );
}

/** What stands in the way of approving a month, each with the way to settle it. */
export function Blockers({
  blockers,
  count,
  editable,
}: {
  blockers: Blocker[];
  count: number;
  editable: boolean;
}): ReactElement {
  const format = useFormat();
  const personal = blockers.filter((blocker) => blocker.personId);
  return (
    <>
      {blockers
        .filter((blocker) => !blocker.personId)
        .map(({ detail }) => (
          <Notice key={detail} tone="warning">
            {detail}
          </Notice>
        ))}
      {count > blockers.length && (
        <Notice>
          These are the first {blockers.length} of {count}.
        </Notice>
      )}
      {personal.length > 0 && (
        <DataTable
          label="To settle"
          items={personal}
          empty={null}
          columns={[
            {
              header: 'Person',
              cell: ({ personId, personName, date }) => (
                <Link to={`/timesheets/${personId}?month=${date?.slice(0, 7)}`}>{personName}</Link>
              ),
            },
            { header: 'Date', cell: ({ date }) => date && format.date(date) },
            { header: 'To settle', cell: ({ detail }) => detail },
            {
              header: 'Actions',
              kind: 'actions',
              cell: (blocker) => editable && <Remedy blocker={blocker} />,
            },
          ]}
        />
      )}
    </>
  );
}
