import { Trans } from '@muster/i18n/macro';
import { Button } from '@muster/ui';
import type { ReactElement, ReactNode } from 'react';
import { Form } from '../../base/pages/forms.tsx';

/** The form around a field named `code`, which takes the code of any method. */
export function CodeForm({ children }: { children: ReactNode }): ReactElement {
  return (
    <Form intent="code">
      {children}
      <Button wide>
        <Trans>Confirm</Trans>
      </Button>
    </Form>
  );
}
