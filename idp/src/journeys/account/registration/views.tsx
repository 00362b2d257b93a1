import { Button, TextField } from '@muster/ui';
import { CurrentPasswordField, Form, kept, NewPasswordField } from '../../../base/pages/forms.tsx';
import type { Errors } from '../../../base/pages/forms.tsx';
import type { View } from '../../../base/pages/page.ts';
import type { Policy } from '../../../base/policy/policy.ts';
import { shortestPassword } from '../../../methods/password/rules.ts';
import type { Applicant } from './register.ts';

export function registerView(policy: Policy, form: URLSearchParams, errors: Errors): View {
  const approval = policy.registration === 'approval';
  return {
    title: 'Register',
    description: `You confirm your email${approval ? ', and then an admin approves your account' : ', and can then sign in'}.`,
    footer: (
      <p>
        Already have an account? <a href="/sign-in">Sign in</a>
      </p>
    ),
    body: (
      <Form error={errors.form}>
        <TextField
          label="Full name"
          autoComplete="name"
          autoFocus
          {...kept(form, errors, 'name')}
        />
        <TextField
          label="Email"
          type="email"
          autoComplete="email"
          {...kept(form, errors, 'email')}
        />
        <TextField
          label="Username"
          hint="Optional. You can always sign in with your email."
          autoComplete="username"
          autoCapitalize="none"
          {...kept(form, errors, 'username')}
          required={false}
        />
        <NewPasswordField shortest={shortestPassword(policy)} errors={errors} form={form} />
        <Button wide>Register</Button>
      </Form>
    ),
  };
}

export function verifyView({ email }: Applicant, form: URLSearchParams, errors: Errors): View {
  return {
    title: 'Confirm your email',
    description: `Type the password that you chose when you registered ${email}.`,
    footer: (
      <p>
        Forgot it? <a href="/register">Register again</a>
      </p>
    ),
    body: (
      <Form error={errors.form ?? errors.email}>
        {(errors.username || form.has('username')) && (
          <TextField
            label="Another username"
            autoCapitalize="none"
            {...kept(form, errors, 'username')}
          />
        )}
        <CurrentPasswordField errors={errors} />
        <Button wide>Confirm</Button>
      </Form>
    ),
  };
}
