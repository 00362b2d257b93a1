import { ApiError, createSlowDown, validate } from '@muster/service-kit/http';
import { HOUR, MINUTE } from '@muster/service-kit/time';
import { Button, TextField } from '@muster/ui';
import { z } from 'zod';
import { deadLink, findLink } from '../../accounts/links.ts';
import type { Core } from '../../core.ts';
import { messageView } from '../../pages/document.tsx';
import { CurrentPasswordField, Form, kept, NewPasswordField } from '../../pages/forms.tsx';
import type { Errors } from '../../pages/forms.tsx';
import { submit, typed } from '../../pages/page.ts';
import type { Page, PageInput, PageReply, View } from '../../pages/page.ts';
import { verifyPassword } from '../../passwords/hashing.ts';
import { shortestPassword } from '../../passwords/rules.ts';
import type { Policy } from '../../policy/policy.ts';
import { checkMayRegister, chosenUsername, REGISTRATION, registrationForm } from './register.ts';
import type { Applicant, Register } from './register.ts';
import { verifyRegistration } from './verify.ts';

const renaming = z.object({ username: chosenUsername.optional() });

const filledIn = (form: URLSearchParams): object =>
  Object.fromEntries([...form].filter(([name, value]) => name !== 'username' || value.trim()));

function registerView(policy: Policy, form: URLSearchParams, errors: Errors): View {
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
        <NewPasswordField shortest={shortestPassword(policy)} errors={errors} />
        <Button wide>Register</Button>
      </Form>
    ),
  };
}

function verifyView({ email }: Applicant, form: URLSearchParams, errors: Errors): View {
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

export function registrationPages(core: Core, register: Register): Page[] {
  const { db, clock, settings, policy } = core;
  const rule = { free: 5, longestWaitMs: 15 * MINUTE, forgetOneMs: HOUR };
  const guesses = createSlowDown(core, { name: 'verification', ...rule });

  async function apply({ form, request }: PageInput): Promise<PageReply> {
    await register.limit(request.client);
    const given = validate(registrationForm, filledIn(form), 'body');
    await register.apply(given);
    const description = `We have written to ${given.email}. Open the link in that mail within 24 hours.`;
    const footer = (
      <p>
        Wrong address? <a href="/register">Register again</a>
      </p>
    );
    return { view: { title: 'Check your mail', description, footer } };
  }

  // The password keeps the owner of a mailbox from confirming what a stranger registered for it.
  async function verify(input: PageInput, { passwordHash }: Applicant): Promise<PageReply> {
    const { query, form, request } = input;
    const token = typed(query, 'token');
    const { username } = validate(renaming, filledIn(form), 'body');
    await guesses.attempt(token);
    if (!(await verifyPassword(passwordHash, typed(form, 'currentPassword')))) {
      throw new ApiError(403, 'password_wrong', 'That is not the password of this registration.', {
        source: { pointer: '/currentPassword' },
      });
    }
    await guesses.clear(token);
    const { status } = await verifyRegistration(core, { token, username }, request.client);
    if (status === 'active') {
      const next = 'Sign in with your email and your password.';
      return { view: messageView('Your account is ready', next, settings.portalUrl) };
    }
    const description = 'An admin now has to approve your account. We will mail you then.';
    return { view: { title: 'Your email is confirmed', description } };
  }

  async function serveVerify(input: PageInput): Promise<PageReply> {
    const { query, form, request } = input;
    const link = await findLink<Applicant>(db, REGISTRATION, typed(query, 'token'), clock.now());
    if (!link) throw deadLink();
    const view = (errors: Errors): View => verifyView(link.detail, form, errors);
    return request.method === 'POST'
      ? submit(verify(input, link.detail), view)
      : { view: view({}) };
  }

  return [
    {
      path: '/register',
      async get({ form }) {
        checkMayRegister(policy.get());
        return { view: registerView(policy.get(), form, {}) };
      },
      post: (input) =>
        submit(apply(input), (errors) => registerView(policy.get(), input.form, errors)),
    },
    { path: '/verify-email', get: serveVerify, post: serveVerify },
  ];
}
