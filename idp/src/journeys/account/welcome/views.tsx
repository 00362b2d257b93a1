import { Button } from '@muster/ui';
import {
  CurrentPasswordField,
  Form,
  InlineForm,
  NewPasswordField,
} from '../../../base/pages/forms.tsx';
import type { Errors } from '../../../base/pages/forms.tsx';
import type { View } from '../../../base/pages/page.ts';
import type { Person } from '../../../directory/person.ts';
import type { ShownKey } from '../../../methods/totp/enrolment.ts';
import { enrolmentView } from '../../../methods/totp/enrolment-view.tsx';

export function choosePasswordView(person: Person, shortest: number, errors: Errors): View {
  return {
    title: `Welcome, ${person.name}`,
    description: `Step 1 of 2. Your username is “${person.username}”. Choose a password.`,
    body: (
      <Form error={errors.form}>
        <NewPasswordField username={person.username} shortest={shortest} errors={errors} />
        <Button wide>Continue</Button>
      </Form>
    ),
  };
}

export function givePasswordView(person: Person, errors: Errors): View {
  return {
    title: 'Set up your authenticator',
    description: `Step 1 of 2. Type the password of ${person.username}.`,
    footer: (
      <>
        Forgot it? <a href="/forgot-password">Reset it</a>, then ask for this link again.
      </>
    ),
    body: (
      <Form error={errors.form}>
        <CurrentPasswordField errors={errors} />
        <Button wide>Continue</Button>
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
          <InlineForm intent="skip" values={values} before="No app at hand?">
            Use mailed codes for now
          </InlineForm>
        )}
        <InlineForm intent="back" values={values} before="Another password?">
          Go back
        </InlineForm>
      </div>
    ),
  };
}
