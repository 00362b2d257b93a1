import {
  Button,
  CodeField,
  EnrolmentKey,
  NewPasswordField as SharedPasswordField,
  Notice,
  RecoveryCodes,
  TextField,
} from '@muster/ui';
import type { ButtonLook } from '@muster/ui';
import type { ComponentProps, ReactElement, ReactNode } from 'react';
import { Onward } from './document.tsx';
import type { View } from './page.ts';

/** Messages by the name of their field. `form` belongs to none. */
export type Errors = Record<string, string | undefined>;

interface FormProps {
  intent?: string;
  /** Sent along unseen. */
  values?: Record<string, string>;
  error?: string | undefined;
  children: ReactNode;
}

function hidden(values: Record<string, string | undefined>): ReactElement[] {
  return Object.entries(values)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => <input key={name} type="hidden" name={name} value={value} />);
}

/** Posts to the page's own address, which holds its flow or its link's token. */
export function Form({ intent, values, error, children }: FormProps): ReactElement {
  return (
    <form method="post" className="space-y-5">
      {hidden({ ...values, intent })}
      {error && <Notice tone="error">{error}</Notice>}
      {children}
    </form>
  );
}

/** A form whose one button reads as a link in a sentence. */
export function InlineForm({
  before,
  children,
  ...form
}: FormProps & { before: string }): ReactElement {
  return (
    <Form {...form}>
      <p>
        {before}{' '}
        <button className="rounded-xs font-medium text-accent underline underline-offset-2">
          {children}
        </button>
      </p>
    </Form>
  );
}

/** The props of a required field that keeps what was typed and shows its error. */
export function kept(form: URLSearchParams, errors: Errors, name: string): object {
  return { name, defaultValue: form.get(name) ?? '', error: errors[name], required: true };
}

export function NewPasswordField({
  label = 'Password',
  name = 'password',
  shortest,
  errors,
  username,
}: {
  label?: string;
  name?: string;
  shortest: number;
  errors: Errors;
  /** Tells a password manager whose password this is. */
  username?: string;
}): ReactElement {
  return (
    <>
      {username && <input hidden readOnly autoComplete="username" value={username} />}
      <SharedPasswordField
        {...{ label, name, shortest }}
        error={errors[name]}
        autoFocus={!!username}
        reveal={{ disabled: true }}
      />
    </>
  );
}

export function CurrentPasswordField({ errors }: { errors: Errors }): ReactElement {
  return (
    <TextField
      label="Your password"
      name="currentPassword"
      type="password"
      autoComplete="current-password"
      error={errors.currentPassword}
      required
    />
  );
}

/** Runs a passkey ceremony, then sends its form with the answer. It appears only where it can work. */
export function PasskeyButton({
  ceremony: { kind, options, ticket },
  variant = 'primary',
  atOnce,
  children,
}: Pick<ButtonLook, 'variant'> & {
  ceremony: { kind: string; options: object; ticket: string };
  /** Starts as the page opens, where the browser allows that. */
  atOnce?: boolean;
  children: ReactNode;
}): ReactElement {
  return (
    <div
      data-passkey={kind}
      data-at-once={atOnce || undefined}
      data-options={JSON.stringify(options)}
      className="space-y-3"
    >
      {hidden({ ticket, credential: '' })}
      <p role="alert" hidden className="text-sm font-medium text-danger" />
      <div data-with-passkeys hidden>
        <Button type="button" variant={variant} wide>
          {children}
        </Button>
      </div>
      {variant === 'primary' && (
        <p data-without-passkeys className="text-sm text-muted">
          Passkeys need a recent browser with scripts turned on.
        </p>
      )}
    </div>
  );
}

/** The key for a new authenticator, and the field for its first code. */
export function enrolmentView(
  step: { key: ComponentProps<typeof EnrolmentKey>; digits: number; secondOfTwo?: boolean },
  form: Omit<FormProps, 'children'>,
  codeError: string | undefined,
): View {
  const task = 'Add this key to an authenticator app, then type the code that the app shows.';
  return {
    title: 'Set up your authenticator',
    description: step.secondOfTwo ? `Step 2 of 2. ${task}` : task,
    body: (
      <Form {...form}>
        <EnrolmentKey {...step.key} />
        <CodeField digits={step.digits} error={codeError} />
        <Button wide>{step.secondOfTwo ? 'Finish set-up' : 'Confirm'}</Button>
      </Form>
    ),
  };
}

export function recoveryCodesView(
  title: string,
  description: string,
  codes: string[],
  onward: { href: string; label: string },
): View {
  return {
    title,
    description,
    body: (
      <>
        <RecoveryCodes codes={codes} />
        <Onward href={onward.href}>{onward.label}</Onward>
      </>
    ),
  };
}
