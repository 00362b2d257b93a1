import { sentences, type Message } from '@muster/i18n';
import { msg, Trans } from '@muster/i18n/macro';
import { Button, EnrolmentKey } from '@muster/ui';
import type { ComponentProps } from 'react';
import { CodeField } from '../../base/pages/fields.tsx';
import { Form } from '../../base/pages/forms.tsx';
import type { View } from '../../base/pages/page.ts';

/** The key for a new authenticator, and the field for its first code. */
export function enrolmentView(
  step: { key: ComponentProps<typeof EnrolmentKey>; digits: number; secondOfTwo?: boolean },
  form: Omit<ComponentProps<typeof Form>, 'children'>,
  codeError: Message | undefined,
): View {
  const task = msg`Add this key to an authenticator app, then type the code that the app shows.`;
  return {
    title: msg`Set up your authenticator`,
    description: step.secondOfTwo ? sentences(msg`Step 2 of 2.`, task) : task,
    body: (
      <Form {...form}>
        <EnrolmentKey {...step.key} />
        <CodeField digits={step.digits} error={codeError} />
        <Button wide>
          {step.secondOfTwo ? <Trans>Finish set-up</Trans> : <Trans>Confirm</Trans>}
        </Button>
      </Form>
    ),
  };
}
