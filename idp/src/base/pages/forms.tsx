import { NewPasswordField as SharedPasswordField, Notice, TextField } from '@muster/ui';
import type { ReactElement, ReactNode } from 'react';

/** Messages by the name of their field. `form` belongs to none. */
export type Errors = Record<string, string | undefined>;

interface FormProps {
  intent?: string;
  /** Sent along unseen. */
  values?: Record<string, string>;
  error?: string | undefined;
  children: ReactNode;
}

export function hidden(values: Record<string, string | undefined>): ReactElement[] {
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
  form,
  username,
}: {
  label?: string;
  name?: string;
  shortest: number;
  errors: Errors;
  /** A refused form. Its password stays, unless that was the fault. */
  form?: URLSearchParams;
  /** Tells a password manager whose password this is. */
  username?: string;
}): ReactElement {
  const chosen = errors[name] ? undefined : (form?.get(name) ?? undefined);
  return (
    <>
      {username && <input hidden readOnly autoComplete="username" value={username} />}
      <SharedPasswordField
        label={label}
        name={name}
        shortest={shortest}
        error={errors[name]}
        defaultValue={chosen}
        autoFocus={!!username && !chosen}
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
