import { msg, Trans } from '@muster/i18n/macro';
import { Button } from '@muster/ui';
import {
  CurrentPasswordField,
  kept,
  NewPasswordField,
  TextField,
} from '../../../base/pages/fields.tsx';
import { Form } from '../../../base/pages/forms.tsx';
import type { Errors, View } from '../../../base/pages/page.ts';
import type { Policy } from '../../../base/policy/policy.ts';
import { shortestPassword } from '../../../methods/password/rules.ts';
import type { Applicant } from './register.ts';

export function registerView(policy: Policy, form: URLSearchParams, errors: Errors): View {
  const approval = policy.registration === 'approval';
  return {
    title: msg({ message: 'Register', context: 'heading' }),
    description: approval
      ? msg`You confirm your email, and then an admin approves your account.`
      : msg`You confirm your email, and can then sign in.`,
    footer: (
      <p>
        <Trans>
          Already have an account? <a href="/sign-in">Sign in</a>
        </Trans>
      </p>
    ),
    body: (
      <Form error={errors.form}>
        <TextField
          label={msg`Full name`}
          autoComplete="name"
          autoFocus
          {...kept(form, errors, 'name')}
        />
        <TextField
          label={msg`Email`}
          type="email"
          autoComplete="email"
          {...kept(form, errors, 'email')}
        />
        <TextField
          label={msg`Username`}
          hint={msg`Optional. You can always sign in with your email.`}
          autoComplete="username"
          autoCapitalize="none"
          {...kept(form, errors, 'username')}
          required={false}
        />
        <NewPasswordField shortest={shortestPassword(policy)} errors={errors} form={form} />
        <Button wide>
          <Trans>Register</Trans>
        </Button>
      </Form>
    ),
  };
}

export function verifyView({ email }: Applicant, form: URLSearchParams, errors: Errors): View {
  return {
    title: msg`Confirm your email`,
    description: msg`Type the password that you chose when you registered ${email}.`,
    footer: (
      <p>
        <Trans>
          Forgot it? <a href="/register">Register again</a>
        </Trans>
      </p>
    ),
    body: (
      <Form error={errors.form ?? errors.email}>
        {(errors.username || form.has('username')) && (
          <TextField
            label={msg`Another username`}
            autoCapitalize="none"
            {...kept(form, errors, 'username')}
          />
        )}
        <CurrentPasswordField errors={errors} />
        <Button wide>
          <Trans>Confirm</Trans>
        </Button>
      </Form>
    ),
  };
}
