import { Button, CodeField, EnrolmentKey } from '@muster/ui';
import type { ComponentProps } from 'react';
import { Form } from '../../base/pages/forms.tsx';
import type { View } from '../../base/pages/page.ts';

/** The key for a new authenticator, and the field for its first code. */
export function enrolmentView(
  step: { key: ComponentProps<typeof EnrolmentKey>; digits: number; secondOfTwo?: boolean },
  form: Omit<ComponentProps<typeof Form>, 'children'>,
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
