import type { Attendance, Item } from '@muster/api-client';
import { msg, Trans, useLingui } from '@muster/i18n/macro';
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
  paired: { tone: 'success', label: msg`Paired` },
  waiting: { tone: 'info', label: msg`Waiting for its code` },
  expired: { tone: 'warning', label: msg`Code expired` },
} as const;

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
    return { message: msg`The screen was removed.` };
  },
}));

function AddScreen(): ReactElement {
  const { t } = useLingui();
  const { waitingIds, sites, address } = useLoaderData<typeof loader>();
  const form = useForm<Screen>();
  const added = form.data;
  const waiting = added !== undefined && waitingIds.includes(added.id);
  useRefresh(waiting ? 3000 : undefined);
  if (sites.length === 0)
    return (
      <Notice>
        <Trans>
          <Link to="/sites">Add a site</Link> first. Then add its screens here.
        </Trans>
      </Notice>
    );
  return (
    <Card title={t`Add a screen`} description={t`Any tablet or monitor with a browser will do.`}>
      <Form intent="add" state={form} reset submit={t`Get a pairing code`}>
        <FieldRow>
          <SelectField name="site" label={t`Site`} options={sites} />
          <TextField
            name="name"
            label={t`Name`}
            placeholder={t`Main entrance`}
            required
            maxLength={200}
          />
        </FieldRow>
      </Form>
      {added?.pairingCode && waiting && (
        <div role="status" className="space-y-2 border-t pt-4">
          <p>{t`Open this address on the screen, without signing in:`}</p>
          <CopyValue label={t`Address`} value={address} />
          <p>{t`Type this code there within 15 minutes:`}</p>
          <CopyValue label={t`Pairing code`} value={added.pairingCode} />
        </div>
      )}
    </Card>
  );
}

export default function Screens(): ReactElement {
  const { t, say } = useLingui();
  const { page } = useLoaderData<typeof loader>();
  const editable = hasRole(useViewer(), 'hr');
  const format = useFormat();
  return (
    <>
      <PageHeader
        title={t`Site screens`}
        description={t`A screen shows a QR code that changes every few seconds. Staff scan it to show that they are on site. Whether they must is one of the site’s rules.`}
      />
      {editable && <AddScreen />}
      <FilterBar search={t`Name`} />
      <DataTable
        label={t`Screens`}
        {...page}
        empty={
          <EmptyState title={t`No screens yet`}>{t`HR adds one for each entrance.`}</EmptyState>
        }
        columns={[
          { header: t`Name`, cell: ({ name }) => name },
          { header: t`Site`, cell: ({ site }) => site },
          {
            header: t`State`,
            cell: ({ state }) => (
              <Badge tone={STATES[state].tone}>{say(STATES[state].label)}</Badge>
            ),
          },
          {
            header: t`Last seen`,
            cell: ({ lastSeenAt }) => lastSeenAt && format.dateTime(lastSeenAt),
          },
          {
            header: t`Actions`,
            kind: 'actions',
            cell: ({ id, name }) =>
              editable && (
                <FormDialog
                  label={t`Remove`}
                  fullLabel={t`Remove ${name}`}
                  variant="danger"
                  size="small"
                  title={t`Remove ${name}?`}
                  description={t`It shows no further code until it is paired again.`}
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
