import type { Identity, Page } from '@muster/api-client';
import type { ReactElement } from 'react';
import { Link, useLoaderData, useSearchParams } from 'react-router';
import {
  Badge,
  ButtonLink,
  DataTable,
  EmptyState,
  Filter,
  FilterBar,
  hasRole,
  PageHeader,
  ScriptButton,
  useViewer,
} from '../../components/index.ts';
import { useHydrated } from '../../format/use-hydrated.ts';
import { BulkBar } from '../../features/people/bulk-bar.tsx';
import { bulkAction } from '../../features/people/bulk.server.ts';
import { loadChoices, type Choices } from '../../features/people/people.server.ts';
import { StatusBadge } from '../../features/people/status-badge.tsx';
import { SiteOf } from '../../features/people/site-of.tsx';
import { useTicks } from '../../features/people/use-ticks.ts';
import { roleNames, ROLES, type User } from '../../features/people/user.ts';
import { SiteFilter } from '../../features/sites/staff-filters.tsx';
import { listQuery, type RouteArgs } from '../../server/index.server.ts';

const STATUSES = {
  '': 'Any',
  active: 'Active',
  deactivated: 'Deactivated',
  invited: 'No password yet',
  'no-second-factor': 'No second factor',
};

export async function loader({
  request,
  context,
}: RouteArgs): Promise<{ page: Page<Identity, '/users'>; choices: Choices }> {
  const query = listQuery(request, 'search', 'status', 'role', 'site', 'group', 'manager');
  const page = await context.identity.list('/users', { query });
  return { page, choices: await loadChoices(context) };
}

export const action = bulkAction;

export default function People(): ReactElement {
  const { page, choices } = useLoaderData<typeof loader>();
  const isAdmin = hasRole(useViewer(), 'admin');
  const manager = useSearchParams()[0].get('manager');
  const hydrated = useHydrated();
  const [ticked, setTicked] = useTicks(page);
  // A bulk action applies only to people on this page.
  const chosen = page.items.filter(({ id }) => ticked.includes(id));
  const all = chosen.length === page.items.length;
  const any = { value: '', label: 'Any' };
  const noSite = Boolean(choices.sites?.length) && <Badge tone="warning">No site</Badge>;

  const person = ({ id, name, email, employeeNumber }: User): ReactElement => (
    <div className="flex items-center gap-3">
      {isAdmin && (
        <input
          type="checkbox"
          aria-label={`Choose ${name}`}
          disabled={!hydrated}
          checked={ticked.includes(id)}
          onChange={({ target: { checked } }) =>
            setTicked(checked ? [...ticked, id] : ticked.filter((other) => other !== id))
          }
          className="size-6 shrink-0 accent-accent md:size-5"
        />
      )}
      <div className="min-w-0">
        <Link to={`/people/${id}`}>{name}</Link>
        <p className="text-sm font-normal wrap-anywhere text-muted">
          {[email, employeeNumber].filter(Boolean).join(' · ')}
        </p>
      </div>
    </div>
  );

  return (
    <>
      <PageHeader
        title="People"
        description={
          manager
            ? `Those who report to ${page.items[0]?.manager?.name ?? 'one person'}.`
            : 'Everyone who has an account.'
        }
        actions={
          isAdmin && (
            <>
              <ButtonLink to="/import/people" variant="secondary">
                Import a file
              </ButtonLink>
              <ButtonLink to="/people/new">Add a person</ButtonLink>
            </>
          )
        }
      />
      <FilterBar search="Name, email or number">
        <Filter name="status" label="Status" options={STATUSES} />
        <Filter
          name="role"
          label="Role"
          options={[any, ...Object.entries(ROLES).map(([value, { label }]) => ({ value, label }))]}
        />
        <SiteFilter sites={choices.sites ?? []} />
        {choices.groups.length > 0 && (
          <Filter
            name="group"
            label="Group"
            options={[any, ...choices.groups.map(({ id, name }) => ({ value: id, label: name }))]}
          />
        )}
        {manager && <input type="hidden" name="manager" value={manager} />}
      </FilterBar>
      {isAdmin && page.items.length > 1 && (
        <ScriptButton
          variant="quiet"
          size="small"
          onClick={() => setTicked(all ? [] : page.items.map(({ id }) => id))}
        >
          {all ? 'Choose none' : 'Choose all on this page'}
        </ScriptButton>
      )}
      <DataTable
        label="People"
        {...page}
        columns={[
          { header: 'Name', cell: person },

          { header: 'Department', cell: (user) => user.department },
          {
            header: 'Site',
            cell: (user) =>
              user.site ? <SiteOf sites={choices.sites} site={user.site} /> : noSite,
          },
          { header: 'Manager', cell: (user) => user.manager?.name, wideOnly: true },
          { header: 'Roles', cell: (user) => roleNames(user.roles) },
          { header: 'Status', cell: (user) => <StatusBadge user={user} /> },
        ]}
        empty={<EmptyState title="Nobody here">Add a person, or import a file.</EmptyState>}
      />
      {chosen.length > 0 && <BulkBar chosen={chosen} choices={choices} />}
    </>
  );
}
