import type { Message } from '@muster/i18n';
import { Said } from '@muster/i18n/react';
import { Notice } from '@muster/ui';
import type { ReactElement, ReactNode } from 'react';

interface FormProps {
  intent?: string;
  /** Sent along unseen. */
  values?: Record<string, string>;
  error?: Message | undefined;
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
      {error && (
        <Notice tone="error">
          <Said words={error} />
        </Notice>
      )}
      {children}
    </form>
  );
}

/** A form whose one button reads as a link, after the sentence `before`. */
export function InlineForm({
  before,
  children,
  ...form
}: FormProps & { before: Message }): ReactElement {
  return (
    <Form {...form}>
      <p>
        <Said words={before} />{' '}
        <button className="rounded-xs font-medium text-accent underline underline-offset-2">
          {children}
        </button>
      </p>
    </Form>
  );
}
