import { Button, TextField } from '@muster/ui';
import { Form, InlineForm, kept, NewPasswordField } from '../../base/pages/forms.tsx';
import type { View } from '../../base/pages/page.ts';
import type { ShownKey } from '../../methods/totp/enrolment.ts';
import { enrolmentView } from '../../methods/totp/enrolment-view.tsx';

export function accountView(
  form: URLSearchParams,
  errors: Record<string, string>,
  shortestPassword: number,
): View {
  const field = (name: string): object => kept(form, errors, name);
  return {
    title: 'Welcome to Muster',
    description: 'Step 1 of 2. Create your account: you will be the first admin.',
    body: (
      <Form>
        <TextField label="Full name" autoComplete="name" autoFocus {...field('name')} />
        <TextField label="Email" type="email" autoComplete="email" {...field('email')} />
        <TextField
          label="Username"
          autoComplete="username"
          autoCapitalize="none"
          {...field('username')}
        />
        <NewPasswordField shortest={shortestPassword} errors={errors} form={form} />
        <Button wide>Continue</Button>
      </Form>
    ),
  };
}

export function authenticatorView(
  candidate: string,
  key: ShownKey,
  digits: number,
  error?: string,
): View {
  const form = { values: { candidate } };
  return {
    ...enrolmentView({ key, digits, secondOfTwo: true }, form, error),
    footer: (
      <InlineForm {...form} intent="back" before="A mistake in step 1?">
        Go back
      </InlineForm>
    ),
  };
}
