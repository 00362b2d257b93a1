import { Button, CODE_WORDS, CodeField, Notice, TextField } from '@muster/ui';
import type { ReactElement } from 'react';
import type { Person } from '../../directory/person.ts';
import type { ShownKey } from '../../methods/factors/enrolment.ts';
import { MAILED_DIGITS, maskEmail } from '../../methods/factors/mailed-codes.ts';
import { hasFactor } from '../../methods/factors/methods.ts';
import type { CodeState } from '../../methods/factors/methods.ts';
import type { Ceremony } from '../../methods/factors/passkeys.ts';
import { Aside, Onward } from '../../base/pages/document.tsx';
import { enrolmentView } from '../../base/pages/enrolment-view.tsx';
import { Form, InlineForm } from '../../base/pages/forms.tsx';
import { PasskeyButton } from '../../base/pages/passkey-button.tsx';
import type { View } from '../../base/pages/page.ts';
import type { Flow } from './flow.ts';

/** Where the passkey is the one way on, the browser asks for it unprompted, except after a refusal. */
function passkeyForm(ceremony: Ceremony, alone: boolean, error?: string): ReactElement {
  return (
    <Form intent="passkey">
      <PasskeyButton
        ceremony={ceremony}
        variant={alone ? 'primary' : 'secondary'}
        atOnce={alone && !error}
      >
        Use a passkey
      </PasskeyButton>
    </Form>
  );
}

function signedInAs(person: Person): ReactElement {
  return (
    <InlineForm intent="switch" before={`Signed in as ${person.name}.`}>
      Not you?
    </InlineForm>
  );
}

interface PasswordPage {
  flow: Flow;
  identifier: string;
  ceremony: Ceremony | undefined;
  mayRegister: boolean;
  forgotPath: string;
  error: string | undefined;
}

export function passwordView(page: PasswordPage): View {
  const { flow, identifier, ceremony, mayRegister, forgotPath, error } = page;
  return {
    title: 'Sign in',
    description: flow.appName && `to continue to ${flow.appName}`,
    footer: mayRegister && (
      <p>
        No account yet? <a href="/register">Register</a>
      </p>
    ),
    body: (
      <>
        <Form intent="password" error={error}>
          <TextField
            label="Username, email or phone"
            name="identifier"
            defaultValue={identifier}
            autoComplete="username"
            autoCapitalize="none"
            spellCheck={false}
            autoFocus={!identifier}
            required
          />
          <TextField
            label="Password"
            name="password"
            type="password"
            autoComplete="current-password"
            autoFocus={!!identifier}
            required
          />
          <Button wide>Sign in</Button>
        </Form>
        {ceremony && passkeyForm(ceremony, false)}
        <Aside href={forgotPath}>Forgot your password?</Aside>
      </>
    ),
  };
}

interface CodePage {
  person: Person;
  state: CodeState;
  /** Whether a mailed code would do, and whether one has been sent. */
  mail: 'no' | 'offered' | 'sent';
  /** The code only earns a first authenticator. */
  beforeEnrolment: boolean;
  ceremony: Ceremony | undefined;
  recoveryPath: string;
  usualPath: string;
  recovery: boolean;
  error: string | undefined;
}

function instruction({ person, state, mail, beforeEnrolment, recovery }: CodePage): string {
  if (recovery) return CODE_WORDS.recovery;
  if (mail === 'sent') return `Type the code that we mailed to ${maskEmail(person.email)}.`;
  if (beforeEnrolment)
    return 'You need an authenticator app. Before you set it up, we mail you a code.';
  if (state.methods.authenticator) return CODE_WORDS.app;
  return state.methods.passkey ? 'Use your passkey.' : CODE_WORDS.mail;
}

export function codeView(page: CodePage): View {
  const { person, state, mail, ceremony, recovery, recoveryPath, usualPath, error } = page;
  const takesCode = recovery || mail === 'sent' || state.methods.authenticator;
  const fromApp = !recovery && mail !== 'sent';
  return {
    title: 'Confirm it’s you',
    description: instruction(page),
    footer: signedInAs(person),
    body: (
      <>
        {error && !takesCode && <Notice tone="error">{error}</Notice>}
        {!error && fromApp && state.nextCodeAt && <Notice>{CODE_WORDS.used}</Notice>}
        {takesCode && (
          <Form intent="code">
            {recovery ? (
              <TextField
                label="Recovery code"
                name="code"
                error={error}
                autoComplete="off"
                autoCapitalize="none"
                autoFocus
                required
              />
            ) : (
              <CodeField
                digits={fromApp ? state.codeDigits : MAILED_DIGITS}
                error={error}
                autoFocus
              />
            )}
            <Button wide>Confirm</Button>
          </Form>
        )}
        {ceremony && passkeyForm(ceremony, !takesCode, error)}
        {mail !== 'no' && (
          <Form intent="mail">
            <Button wide variant={takesCode || ceremony ? 'secondary' : 'primary'}>
              {mail === 'sent' ? 'Mail me a new code' : 'Mail me a code'}
            </Button>
          </Form>
        )}
        {state.methods.recovery && !recovery && (
          <Aside href={recoveryPath}>Use a recovery code</Aside>
        )}
        {recovery && <Aside href={usualPath}>Confirm another way</Aside>}
        {hasFactor(state.methods) && (recovery || !state.methods.recovery) && (
          <p className="text-center text-sm text-muted">{CODE_WORDS.noRecovery}</p>
        )}
      </>
    ),
  };
}

export function enrolView(person: Person, key: ShownKey, digits: number, error?: string): View {
  const view = enrolmentView({ key, digits }, { intent: 'enrol' }, error);
  return { ...view, footer: signedInAs(person) };
}

export function passkeyView(
  person: Person,
  ceremony: Ceremony,
  error?: string,
  back?: string,
): View {
  return {
    title: 'Confirm it’s you',
    description: 'Use your passkey to go on.',
    footer: signedInAs(person),
    body: (
      <>
        {error && <Notice tone="error">{error}</Notice>}
        {passkeyForm(ceremony, true, error)}
        {back && <Aside href={back}>Go back</Aside>}
      </>
    ),
  };
}

export function noPasskeyView(person: Person, addPath: string, back: string): View {
  return {
    title: 'You need a passkey',
    description: 'This needs a passkey, and you have none yet.',
    footer: signedInAs(person),
    body: (
      <>
        <Onward href={addPath}>Add a passkey</Onward>
        <Aside href={back}>Go back</Aside>
      </>
    ),
  };
}

export function noAuthenticatorView(person: Person, back: string): View {
  return {
    title: 'You need an authenticator',
    description: 'This needs an authenticator, and you have none. Ask an admin for a set-up link.',
    footer: signedInAs(person),
    body: <Onward href={back}>Go back</Onward>,
  };
}
