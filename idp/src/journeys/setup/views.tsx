import type { Message } from '@muster/i18n';
import { msg, Trans } from '@muster/i18n/macro';
import { Button } from '@muster/ui';
import { kept, NewPasswordField, TextField } from '../../base/pages/fields.tsx';
import { Form, InlineForm } from '../../base/pages/forms.tsx';
import type { Errors, View } from '../../base/pages/page.ts';
import type { ShownKey } from '../../methods/totp/enrolment.ts';
import { enrolmentView } from '../../methods/totp/enrolment-view.tsx';

export function accountView(form: URLSearchParams, errors: Errors, shortestPassword: number): View {
  const field = (name: string): object => kept(form, errors, name);
  return {
    title: msg`Welcome to Muster`,
    description: msg`Step 1 of 2. Create your account: you will be the first admin.`,
    body: (
      <Form>
        <TextField label={msg`Full name`} autoComplete="name" autoFocus {...field('name')} />
        <TextField label={msg`Email`} type="email" autoComplete="email" {...field('email')} />
        <TextField
          label={msg`Username`}
          autoComplete="username"
          autoCapitalize="none"
          {...field('username')}
        />
        <NewPasswordField shortest={shortestPassword} errors={errors} form={form} />
        <Button wide>
          <Trans>Continue</Trans>
        </Button>
      </Form>
    ),
  };
}

export function authenticatorView(
  candidate: string,
  key: ShownKey,
  digits: number,
  error?: Message,
): View {
  const form = { values: { candidate } };
  return {
    ...enrolmentView({ key, digits, secondOfTwo: true }, form, error),
    footer: (
      <InlineForm {...form} intent="back" before={msg`A mistake in step 1?`}>
        <Trans>Go back</Trans>
      </InlineForm>
    ),
  };
}
