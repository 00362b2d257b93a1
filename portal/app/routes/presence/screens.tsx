import type { Attendance, Item } from '@muster/api-client';
import type { ReactElement } from 'react';
import { Link, useLoaderData } from 'react-router';
import {
  Badge,
  Card,
  CopyValue,
  DataTable,
  EmptyState,
  FieldRow,
  FilterBar,
  Form,
  FormDialog,
  hasRole,
  Notice,
  PageHeader,
  SelectField,
  TextField,
  useForm,
  useFormat,
  useRefresh,
  useViewer,
} from '../../components/index.ts';
import { shortList, type ShortList } from '../../features/lists/short-list.server.ts';
import { formAction, type RouteArgs } from '../../server/index.server.ts';

const STATES = {
  paired: <Badge tone="success">Paired</Badge>,
  waiting: <Badge tone="info">Waiting for its code</Badge>,
  expired: <Badge tone="warning">Code expired</Badge>,
};

type Screen = Item<Attendance, '/screens'>;

export async function loader({ request, context }: RouteArgs): Promise<{
  page: ShortList<Screen>;
  /** Of every page and search, so that a pairing code stays until it is used. */
  waitingIds: string[];
  sites: { value: string; label: string }[];
  address: string;
}> {
  const [screens, sites] = await Promise.all([
    context.attendance.all('/screens'),
    context.attendance.all('/sites'),
  ]);
  const nameOf = (key: string): string => sites.find(({ id }) => id === key)?.name ?? key;
  return {
    page: shortList(
      request,
      screens.map((screen) => ({ ...screen, site: nameOf(screen.site) })),
    ),
    waitingIds: screens.filter(({ state }) => state === 'waiting').map(({ id }) => id),
    sites: sites.map(({ id, name }) => ({ value: id, label: name })),
    address: `${context.urls.portalUrl}/screen`,
  };
}

export const action = formAction(({ attendance }) => ({
  add: async (fields) => ({
    data: await attendance.post('/screens', {
      body: { site: fields.text('site'), name: fields.text('name') },
    }),
  }),
  async remove(fields) {
    await attendance.delete('/screens/{id}', { params: { id: fields.text('id') } });
    return { message: 'The screen was removed.' };
  },
}));

function AddScreen(): ReactElement {
  const { waitingIds, sites, address } = useLoaderData<typeof loader>();
  const form = useForm<Screen>();
  const added = form.data;
  const waiting = added !== undefined && waitingIds.includes(added.id);
  useRefresh(waiting ? 3000 : undefined);
  if (sites.length === 0)
    return (
      <Notice>
        <Link to="/sites">Add a site</Link> first. Then add its screens here.
      </Notice>
    );
  return (
    <Card title="Add a screen" description="Any tablet or monitor with a browser will do.">
      <Form intent="add" state={form} reset submit="Get a pairing code">
        <FieldRow>
          <SelectField name="site" label="Site" options={sites} />
          <TextField
            name="name"
            label="Name"
            placeholder="Main entrance"
            required
            maxLength={200}
          />
        </FieldRow>
      </Form>
      {added?.pairingCode && waiting && (
        <div role="status" className="space-y-2 border-t pt-4">
          <p>Open this address on the screen, without signing in:</p>
          <CopyValue label="Address" value={address} />
          <p>Type this code there within 15 minutes:</p>
          <CopyValue label="Pairing code" value={added.pairingCode} />
        </div>
      )}
    </Card>
  );
}

export default function Screens(): ReactElement {
  const { page } = useLoaderData<typeof loader>();
  const editable = hasRole(useViewer(), 'hr');
  const format = useFormat();
  return (
    <>
      <PageHeader
        title="Site screens"
        description="A screen shows a QR code that changes every few seconds. Staff scan it to show that they are on site. Whether they must is one of the site’s rules."
      />
      {editable && <AddScreen />}
      <FilterBar search="Name" />
      <DataTable
        label="Screens"
        {...page}
        empty={<EmptyState title="No screens yet">HR adds one for each entrance.</EmptyState>}
        columns={[
          { header: 'Name', cell: ({ name }) => name },
          { header: 'Site', cell: ({ site }) => site },
          { header: 'State', cell: ({ state }) => STATES[state] },
          {
            header: 'Last seen',
            cell: ({ lastSeenAt }) => lastSeenAt && format.dateTime(lastSeenAt),
          },
          {
            header: 'Actions',
            kind: 'actions',
            cell: ({ id, name }) =>
              editable && (
                <FormDialog
                  label="Remove"
                  fullLabel={`Remove ${name}`}
                  variant="danger"
                  size="small"
                  title={`Remove ${name}?`}
                  description="It shows no further code until it is paired again."
                  intent="remove"
                  values={{ id }}
                />
              ),
          },
        ]}
      />
    </>
  );
}
