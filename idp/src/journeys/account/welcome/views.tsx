import { msg, Trans } from '@muster/i18n/macro';
import { Button } from '@muster/ui';
import { CurrentPasswordField, NewPasswordField } from '../../../base/pages/fields.tsx';
import { Form, InlineForm } from '../../../base/pages/forms.tsx';
import type { Errors, View } from '../../../base/pages/page.ts';
import type { Person } from '../../../directory/person.ts';
import type { ShownKey } from '../../../methods/totp/enrolment.ts';
import { enrolmentView } from '../../../methods/totp/enrolment-view.tsx';

export function choosePasswordView(person: Person, shortest: number, errors: Errors): View {
  return {
    title: msg`Welcome, ${{ name: person.name }}`,
    description: msg`Step 1 of 2. Your username is “${{ username: person.username }}”. Choose a password.`,
    body: (
      <Form error={errors.form}>
        <NewPasswordField username={person.username} shortest={shortest} errors={errors} />
        <Button wide>
          <Trans>Continue</Trans>
        </Button>
      </Form>
    ),
  };
}

export function givePasswordView(person: Person, errors: Errors): View {
  return {
    title: msg`Set up your authenticator`,
    description: msg`Step 1 of 2. Type the password of ${{ username: person.username }}.`,
    footer: (
      <Trans>
        Forgot it? <a href="/forgot-password">Reset it</a>, then ask for this link again.
      </Trans>
    ),
    body: (
      <Form error={errors.form}>
        <CurrentPasswordField errors={errors} />
        <Button wide>
          <Trans>Continue</Trans>
        </Button>
      </Form>
    ),
  };
}

export function scanView(
  step: {
    draft: string;
    key: ShownKey;
    digits: number;
    choosesPassword: boolean;
    optional: boolean;
  },
  errors: Errors,
): View {
  const values = { draft: step.draft };
  return {
    ...enrolmentView({ ...step, secondOfTwo: true }, { values, error: errors.form }, errors.code),
    footer: step.choosesPassword && (
      <div className="space-y-2">
        {step.optional && (
          <InlineForm intent="skip" values={values} before={msg`No app at hand?`}>
            <Trans>Use mailed codes for now</Trans>
          </InlineForm>
        )}
        <InlineForm intent="back" values={values} before={msg`Another password?`}>
          <Trans>Go back</Trans>
        </InlineForm>
      </div>
    ),
  };
}
