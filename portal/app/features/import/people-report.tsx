import { useState, type ReactElement } from 'react';
import { Link } from 'react-router';
import {
  Badge,
  Card,
  Checkbox,
  Notice,
  Stat,
  Stats,
  useFormat,
  type Column,
} from '../../components/index.ts';
import { filteredPath } from '../lists/filtered-path.ts';
import { RowList } from '../lists/row-list.tsx';
import { SiteOf } from '../people/site-of.tsx';
import type { Sites } from '../people/user.ts';
import { Confirm } from './confirm.tsx';
import { ImportProgress } from './file-card.tsx';
import { NOTE_COLUMNS } from './note-columns.tsx';
import type { PeopleReport } from './report.ts';
import type { Import } from './use-import.ts';

export const PERSON_FIELDS: Record<string, string> = {
  email: 'Email',
  username: 'Username',
  name: 'Full name',
  givenName: 'First name',
  familyName: 'Last name',
  employeeNumber: 'Employee number',
  clockNumber: 'Badge, as employee number',
  department: 'Department',
  manager: 'Manager',
  site: 'Site',
  phone: 'Phone',
  groups: 'Groups',
  active: 'Active',
  blocked: 'Sign-in blocked',
  newStatus: 'New status',
  userType: 'Member or guest',
  passwordHash: 'Password hash',
  totpSecret: 'TOTP secret',
};

type Outcome = PeopleReport['people'][number];

function describeChange({ field, from, to }: Outcome['changes'][number]): string {
  if (field === 'active') return to === 'true' ? 'Reactivated' : 'Deactivated and signed out';
  return `${PERSON_FIELDS[field]}: ${from ? `${from} → ` : ''}${to}`;
}

function Details({ action, active, changes, credentials }: Outcome): ReactElement {
  return (
    <>
      {action === 'create' && <Badge tone="success">{active ? 'New' : 'New, inactive'}</Badge>}
      {changes.map((change) => (
        <p key={change.field}>{describeChange(change)}</p>
      ))}
      {credentials.length > 0 && <p>Keeps their {credentials.join(' and ')}</p>}
    </>
  );
}

const columnsFor = (sites: Sites): Column<Outcome>[] => [
  { header: 'Name', cell: ({ name }) => name },
  { header: 'Row', cell: ({ row }) => row },
  { header: 'Email', cell: ({ email }) => email },
  { header: 'Username', cell: ({ username }) => username, wideOnly: true },
  { header: 'Number', cell: ({ employeeNumber }) => employeeNumber },
  ...(sites?.length
    ? [
        {
          header: 'Site',
          cell: ({ site }: Outcome) => site && <SiteOf sites={sites} site={site} />,
        },
      ]
    : []),
  { header: 'Change', cell: (outcome) => <Details {...outcome} /> },
];

const MOST_SITES_NAMED = 10;

function UnknownSites({
  report: { unknownSites, saved },
}: {
  report: PeopleReport;
}): ReactElement | null {
  const format = useFormat();
  if (unknownSites.length === 0) return null;
  return (
    <Notice
      tone="warning"
      title={`${format.count(unknownSites.length, 'site is', 'sites are')} not set up`}
    >
      {unknownSites.slice(0, MOST_SITES_NAMED).map(({ site, people, firstRow }) => (
        <p key={site}>
          “{site}”: {format.count(people, 'person', 'people')}, first in row {firstRow}.
        </p>
      ))}
      <p>
        Their hours {saved ? 'are' : 'would be'} counted in UTC, and in no site’s export. Write a
        site’s name or key in the file, or set up a site with this key.
      </p>
    </Notice>
  );
}

function Decision({ job, report }: { job: Import; report: PeopleReport }): ReactElement {
  const format = useFormat();
  const [invite, setInvite] = useState(false);
  const { created, updated, invited, errors, saved } = report;
  const people = format.count(created + updated, 'person', 'people');
  const refused = format.count(errors.length, 'row', 'rows');
  if (saved) {
    return (
      <Notice tone="success" title={`Imported ${people}.`}>
        {invited > 0 && `${format.count(invited, 'invitation is', 'invitations are')} queued. `}
        {invited === 0 && created > 0 ? (
          <>
            Those with no password cannot sign in until you{' '}
            <Link to={filteredPath('/people', { status: 'invited' })}>invite them</Link>.
          </>
        ) : (
          <Link to="/people">See the people</Link>
        )}
      </Notice>
    );
  }
  const advice = errors.length > 0 && 'Mend the refused rows and choose the file again';
  if (created + updated === 0) {
    return (
      <Notice title="There is nothing to import.">
        {advice
          ? `${advice}.`
          : report.warnings.length > 0
            ? 'The notes say what is left out.'
            : 'Everyone in this file is here already, just as it says.'}
      </Notice>
    );
  }
  return (
    <Card
      title="Nothing has changed yet"
      description={
        advice ? `${advice}, or go on without them.` : 'Look over the preview, then import.'
      }
    >
      {created > 0 && (
        <Checkbox
          label="Mail an invitation to each new person"
          hint="They choose a password and set up an authenticator. People who keep a password get none."
          checked={invite}
          onChange={({ target }) => setInvite(target.checked)}
        />
      )}
      <Confirm
        job={job}
        options={{ invite: String(invite), skipRefused: String(errors.length > 0) }}
      >
        Import {people}
        {errors.length > 0 && ` and skip ${refused}`}
      </Confirm>
      <ImportProgress job={job} />
    </Card>
  );
}

export function PeoplePreview({
  job,
  sites,
}: {
  job: Import<PeopleReport>;
  sites: Sites;
}): ReactElement | null {
  const format = useFormat();
  const { report } = job;
  if (!report) return null;
  const { saved, errors, people } = report;
  const those = (wanted: Outcome['action']): Outcome[] =>
    people.filter(({ action }) => action === wanted);
  const [creating, changing] = saved ? ['Created', 'Changed'] : ['To create', 'To change'];
  return (
    <>
      <Stats>
        <Stat label={creating} value={format.number(report.created)} />
        <Stat label={changing} value={format.number(report.updated)} />
        <Stat label="Unchanged" value={format.number(report.unchanged)} />
        <Stat label="Refused" value={format.number(errors.length)} />
      </Stats>
      <UnknownSites report={report} />
      <Decision job={job} report={report} />
      <RowList title="Refused rows" columns={NOTE_COLUMNS} rows={errors} />
      <RowList title="Notes" columns={NOTE_COLUMNS} rows={report.warnings} />
      <RowList title={changing} columns={columnsFor(sites)} rows={those('update')} />
      <RowList title={creating} columns={columnsFor(sites)} rows={those('create')} />
    </>
  );
}
