import { Checkbox as PlainCheckbox } from '@muster/ui';
import type { ReactElement } from 'react';
import { SelectField, TextField } from '../../components/index.ts';
import { LEVELS } from '../policy/levels.ts';
import type { AppKind } from './app.ts';
import { ChoiceGroup } from './choice-group.tsx';
import type { FieldsProps, KindView } from './kinds/view.ts';

const ADMITS = { everyone: 'Everyone', groups: 'Only some groups' };

function AccessFields({ app, choices }: FieldsProps): ReactElement {
  return (
    <>
      <div className="group space-y-4">
        <SelectField
          name="admits"
          label="Who may use it"
          options={ADMITS}
          defaultValue={app?.restricted ? 'groups' : 'everyone'}
        />
        <div className="hidden group-has-[option[value=groups]:checked]:block">
          <ChoiceGroup legend="Groups">
            {choices.groups.length === 0 && (
              <p className="text-sm text-muted">There are no groups yet.</p>
            )}
            {choices.groups.map((name) => (
              <PlainCheckbox
                key={name}
                name="allowedGroups"
                value={name}
                label={name}
                defaultChecked={app?.allowedGroups.includes(name)}
              />
            ))}
          </ChoiceGroup>
        </div>
      </div>
      <SelectField
        name="minimumAcr"
        label="Lowest level of sign-in"
        options={LEVELS}
        defaultValue={app?.minimumAcr}
      />
    </>
  );
}

export function AppFields({
  kind,
  view,
  ...props
}: FieldsProps & { kind: AppKind; view: KindView }): ReactElement {
  const { app } = props;
  return (
    <>
      <TextField name="name" label="Name" required defaultValue={app?.name} />
      {kind !== 'machine' && (
        <>
          <TextField
            name="homeUrl"
            label="Home page"
            hint={
              kind === 'saml' || kind === 'proxied'
                ? 'Optional. The page that My apps opens.'
                : 'Optional. With it, people find the app under My apps.'
            }
            defaultValue={app?.homeUrl ?? ''}
          />
          <AccessFields {...props} />
        </>
      )}
      <view.Fields {...props} />
    </>
  );
}
