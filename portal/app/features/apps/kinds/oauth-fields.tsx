import { Checkbox as PlainCheckbox } from '@muster/ui';
import type { ReactElement } from 'react';
import { Checkbox, TextArea, TextField } from '../../../components/index.ts';
import type { AppKind } from '../app.ts';
import { ChoiceGroup } from '../choice-group.tsx';
import { Folded } from '../folded.tsx';
import type { FieldsProps } from './view.ts';

type Props = FieldsProps & { kind: AppKind };

const USUAL_SCOPES = ['openid', 'profile', 'email'];

const WARNINGS = new Map([
  ['identity', 'Lets it do all that the person may do in Muster, as an admin too.'],
  ['directory', 'Lets it read the whole staff directory with its secret.'],
]);

function Scopes({ app, choices, kind }: Props): ReactElement {
  const forPeople = kind !== 'machine';
  // `identity` acts as a person, and a machine has none.
  const isOffered = (scope: string): boolean => forPeople || scope !== 'identity';
  const sets = [
    ...(forPeople ? [{ legend: 'Scopes about the person', scopes: choices.personScopes }] : []),
    ...choices.apis.map(({ name, scopes }) => ({ legend: `Scopes of the API ${name}`, scopes })),
  ];
  return (
    <>
      {sets.map(({ legend, scopes }) => (
        <ChoiceGroup key={scopes[0]} legend={legend}>
          {scopes.filter(isOffered).map((scope) => (
            <PlainCheckbox
              key={scope}
              name="scopes"
              value={scope}
              label={scope}
              hint={WARNINGS.get(scope)}
              defaultChecked={(app?.scopes ?? USUAL_SCOPES).includes(scope)}
            />
          ))}
        </ChoiceGroup>
      ))}
    </>
  );
}

function SignInOptions({ app, kind }: Props): ReactElement {
  return (
    <>
      <TextArea
        name="postLogoutRedirectUris"
        label="Sign-out redirect URIs"
        hint="Where the app may send people after signing them out. One on each line."
        rows={2}
        defaultValue={app?.postLogoutRedirectUris.join('\n')}
      />
      {kind === 'web' && (
        <Checkbox
          name="requirePkce"
          label="Require PKCE"
          hint="Turn it off only for an app that cannot send it."
          defaultChecked={app?.requirePkce ?? true}
        />
      )}
      <Checkbox
        name="deviceFlow"
        label="Allow the device flow"
        hint="For a terminal or a screen that shows a code to enter elsewhere."
        defaultChecked={app?.deviceFlow}
      />
      <Checkbox
        name="requirePar"
        label="Require pushed authorization requests (PAR)"
        defaultChecked={app?.requirePar}
      />
    </>
  );
}

export function OauthFields(props: Props): ReactElement {
  const { app, kind } = props;
  const example =
    kind === 'native' ? 'http://127.0.0.1/callback' : 'https://app.example.com/callback';
  return (
    <>
      {kind !== 'machine' && (
        <TextArea
          name="redirectUris"
          label="Redirect URIs"
          hint="The app’s settings name it, perhaps as “callback URL”. One on each line."
          placeholder={example}
          rows={2}
          spellCheck={false}
          defaultValue={app?.redirectUris.join('\n')}
        />
      )}
      {kind === 'web' && (
        <TextField
          name="backchannelLogoutUri"
          label="Back-channel logout URI"
          hint="Optional. Muster calls it when a session ends, so the app signs the person out too."
          defaultValue={app?.backchannelLogoutUri ?? ''}
        />
      )}
      <Scopes {...props} />
      {kind !== 'machine' && (
        <Checkbox
          name="trusted"
          label="Trusted"
          hint="People are not asked for consent, and the app may take their codes for step-up."
          defaultChecked={app?.trusted}
        />
      )}
      <Folded title="More options">
        {kind !== 'machine' && <SignInOptions {...props} />}
        <Checkbox
          name="requireDpop"
          label="Require tokens bound to a key (DPoP)"
          defaultChecked={app?.requireDpop}
        />
        {(kind === 'web' || kind === 'machine') && (
          <TextArea
            name="publicKeys"
            label="Public keys"
            hint="PEM or JWK, for private_key_jwt. With a key here, the app has no secret."
            spellCheck={false}
            defaultValue={app?.publicKeys.length ? JSON.stringify({ keys: app.publicKeys }) : ''}
          />
        )}
      </Folded>
    </>
  );
}
