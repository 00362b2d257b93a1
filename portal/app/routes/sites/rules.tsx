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
import { addDays, BEGINNING } from '../../features/dates/dates.ts';
import { versionOn, Versions } from '../../features/dates/versions.tsx';
import { readRules } from '../../features/sites/read-rules.server.ts';
import { RuleFields } from '../../features/sites/rule-fields.tsx';
import { SiteHeader } from '../../features/sites/site-header.tsx';
import { sitePath, type Site } from '../../features/sites/site.ts';
import { formAction, paramsOf, type RouteArgs } from '../../server/index.server.ts';

export function loader(args: RouteArgs): Promise<Site> {
  return args.context.attendance.get('/sites/{key}', { params: paramsOf(args, 'key') });
}

export const action = formAction(({ attendance }, args) => {
  const params = paramsOf(args, 'key');
  const path = sitePath(params.key);
  return {
    async rules(fields) {
      const validFrom = fields.optional('validFrom') ?? BEGINNING;
      await attendance.patch('/sites/{key}', {
        params,
        body: { rules: readRules(fields), validFrom },
      });
      return { message: 'The rules were saved.', redirectTo: `${path}?on=${validFrom}` };
    },
    async rename({ text }) {
      await attendance.patch('/sites/{key}', { params, body: { name: text('name') } });
      return { message: 'The site was renamed.' };
    },
    async withdraw({ text }) {
      await attendance.delete('/sites/{key}/rules/{validFrom}', {
        params: { ...params, validFrom: text('validFrom') },
      });
      return { message: 'The change was withdrawn.', redirectTo: path };
    },
    async remove() {
      await attendance.delete('/sites/{key}', { params });
      return { message: 'The site was removed.', redirectTo: '/sites' };
    },
  };
});

export default function SiteRules(): ReactElement {
  const site = useLoaderData<typeof loader>();
  const editable = hasRole(useViewer(), 'hr');
  const [query] = useSearchParams();
  const version = versionOn(site, query.get('on') ?? site.today);
  const rules = version?.rules ?? site.rules;
  const planned = version && version.validFrom > site.today ? version.validFrom : site.today;
  const actions = editable && (
    <>
      <FormDialog label="Rename" title="Rename the site" intent="rename">
        <TextField name="name" label="Name" defaultValue={site.name} required />
      </FormDialog>
      {!site.locked && (
        <FormDialog
          label="Remove"
          variant="danger"
          intent="remove"
          title={`Remove ${site.name}?`}
          description="Only a site that has no screen, and that nobody has ever belonged to, can be removed."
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
          noun="rules"
          lockedTo={site.locked?.to}
          shown={version?.validFrom}
          editable={editable}
        />
      )}
      <Form key={site.key + query.has('new') + JSON.stringify(version)} intent="rules">
        <fieldset disabled={!editable} className="min-w-0 space-y-5">
          <RuleFields rules={rules} />
          {editable && (
            <Card className="space-y-4">
              <TextField
                name="validFrom"
                label="These rules apply from"
                type="date"
                defaultValue={query.has('new') ? '' : planned}
                min={site.locked ? addDays(site.locked.to, 1) : undefined}
                required={site.locked !== null}
                hint={`Earlier days keep their rules.${site.locked ? '' : ' Left empty, they apply from the very beginning.'}`}
                className="max-w-md"
              />
              <SubmitButton className="max-sm:w-full">Save rules</SubmitButton>
            </Card>
          )}
        </fieldset>
      </Form>
    </>
  );
}
