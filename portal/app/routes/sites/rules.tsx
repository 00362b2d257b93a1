import type { Attendance, Item } from '@muster/api-client';
import { msg, useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { useLoaderData, useSearchParams } from 'react-router';
import {
  Card,
  Form,
  FormDialog,
  hasRole,
  SubmitButton,
  TextField,
  useViewer,
} from '../../components/index.ts';
import {
  needsALook,
  savedMessage,
  ticked,
  unlessSeen,
} from '../../features/dates/confirm.server.ts';
import { Confirm, useConfirmation } from '../../features/dates/confirm.tsx';
import { addDays, BEGINNING } from '../../features/dates/dates.ts';
import { VersionEffect } from '../../features/dates/version-effect.tsx';
import { VersionNotice, versionOn, Versions } from '../../features/dates/versions.tsx';
import { readRules } from '../../features/sites/read-rules.server.ts';
import { RuleFields } from '../../features/sites/rule-fields.tsx';
import { SiteHeader } from '../../features/sites/site-header.tsx';
import { RULE_NAMES, sitePath, type Site } from '../../features/sites/site.ts';
import { formatFor } from '../../format/hydration.ts';
import { formAction, paramsOf, saveName, type RouteArgs } from '../../server/index.server.ts';

export function loader(args: RouteArgs): Promise<Site> {
  return args.context.attendance.get('/sites/{key}', { params: paramsOf(args, 'key') });
}

export const action = formAction(({ attendance }, args) => {
  const params = paramsOf(args, 'key');
  const path = sitePath(params.key);
  return {
    async rules(fields) {
      const validFrom = fields.optional('validFrom') ?? BEGINNING;
      const body = { rules: readRules(fields), validFrom };
      const record = { params, ifMatch: fields.etag };
      const effect = await attendance.post('/sites/{key}/rules/preview', { ...record, body });
      // A site that was just added has no rules of its own to lose.
      const isFirst = fields.text('new') === 'true' && effect.later.length === 0;
      const question =
        !isFirst && needsALook(effect, fields.text('today')) && unlessSeen(fields, effect);
      if (question) return question;
      const withdraw = ticked(fields, effect.later);
      await attendance.patch('/sites/{key}', { ...record, body: { ...body, withdraw } });
      return {
        message: savedMessage(formatFor(args), 'rules', effect, withdraw),
        redirectTo: `${path}?on=${validFrom}`,
      };
    },
    rename: (fields) =>
      saveName(fields, msg`The site was renamed.`, (edit) =>
        attendance.patch('/sites/{key}', { params, ...edit }),
      ),
    async withdraw({ text, etag }) {
      await attendance.delete('/sites/{key}/rules/{validFrom}', {
        params: { ...params, validFrom: text('validFrom') },
        ifMatch: etag,
      });
      return { message: msg`The change was withdrawn.`, redirectTo: path };
    },
    async remove() {
      await attendance.delete('/sites/{key}', { params });
      return { message: msg`The site was removed.`, redirectTo: '/sites' };
    },
  };
});

function RulesForm({
  site,
  version,
  on,
  isNew,
}: {
  site: Site;
  version: Site['versions'][number] | undefined;
  /** The date that the address asks for. */
  on: string | null;
  isNew: boolean;
}): ReactElement {
  const { t } = useLingui();
  const editable = hasRole(useViewer(), 'hr');
  const { today, locked } = site;
  const { form, question } =
    useConfirmation<Item<Attendance, '/sites/{key}/rules/preview', 'post'>>();
  const planned = version && version.validFrom > today ? version.validFrom : today;
  return (
    <Form
      {...form}
      intent="rules"
      etag={site.etag}
      draft={`rules ${on}`}
      values={{ today, new: String(isNew) }}
    >
      <fieldset disabled={!editable} className="min-w-0 space-y-5">
        <RuleFields rules={version?.rules ?? site.rules} />
        {editable && (
          <Card className="space-y-4">
            <TextField
              name="validFrom"
              label={t`These rules apply from`}
              type="date"
              defaultValue={isNew ? '' : planned}
              min={locked ? addDays(locked.to, 1) : undefined}
              required={locked !== null}
              hint={
                locked
                  ? t`Earlier days keep their rules.`
                  : t`Earlier days keep their rules. Left empty, they apply from the very beginning.`
              }
              className="max-w-md"
            />
            {question && (
              <Confirm question={question}>
                <VersionEffect
                  kind="rules"
                  names={RULE_NAMES}
                  effect={question.effect}
                  today={today}
                />
              </Confirm>
            )}
            <SubmitButton className="max-sm:w-full">
              {question ? t`Save rules like this` : t`Save rules`}
            </SubmitButton>
          </Card>
        )}
      </fieldset>
    </Form>
  );
}

export default function SiteRules(): ReactElement {
  const { t } = useLingui();
  const site = useLoaderData<typeof loader>();
  const editable = hasRole(useViewer(), 'hr');
  const [query] = useSearchParams();
  const on = query.get('on');
  const version = versionOn(site, on ?? site.today);
  const isNew = query.has('new');
  const actions = editable && (
    <>
      <FormDialog label={t`Rename`} title={t`Rename the site`} intent="rename" etag={site.etag}>
        <TextField name="name" label={t`Name`} defaultValue={site.name} required />
      </FormDialog>
      {!site.locked && (
        <FormDialog
          label={t`Remove`}
          variant="danger"
          intent="remove"
          title={t`Remove ${{ name: site.name }}?`}
          description={t`Only a site that has no screen, and that nobody has ever belonged to, can be removed.`}
        />
      )}
    </>
  );
  return (
    <>
      <SiteHeader site={site} actions={actions} />
      {site.versions.length > 1 && (
        <Versions
          of={site}
          kind="rules"
          lockedTo={site.locked?.to}
          shown={version?.validFrom}
          editable={editable}
        />
      )}
      <VersionNotice of={site} kind="rules" shown={version?.validFrom} />
      <RulesForm
        key={JSON.stringify([site.key, isNew, on])}
        on={on}
        site={site}
        version={version}
        isNew={isNew}
      />
    </>
  );
}
