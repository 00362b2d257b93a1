import { msg, Trans } from '@muster/i18n/macro';
import { Button } from '@muster/ui';
import { Form } from '../../../base/pages/forms.tsx';
import { showOutcome, toPortal } from '../../../base/pages/outcome.tsx';
import type { Page, PageInput } from '../../../base/pages/page.ts';
import type { Core } from '../../../core.ts';
import { checkPageLink } from '../presented-link.ts';
import { confirmEmail, NEW_EMAIL, type EmailLink } from './email-change.ts';

export function confirmEmailPage(core: Core): Page {
  const linkOf = (input: PageInput): Promise<EmailLink> => checkPageLink(core, NEW_EMAIL, input);

  return {
    path: '/confirm-email',
    async get(input) {
      const { person, detail } = await linkOf(input);
      const description = msg`Mail for the account of ${{ name: person.name }} will go to ${{ email: detail.email }}.`;
      const body = (
        <Form>
          <Button wide>
            <Trans>Use this address</Trans>
          </Button>
        </Form>
      );
      return { view: { title: msg`Confirm your new email`, description, body } };
    },
    async post(input) {
      const link = await linkOf(input);
      await confirmEmail(core, link);
      return showOutcome(core.tickets, {
        title: msg`Your email is changed`,
        description: msg`Your address is now ${{ email: link.detail.email }}.`,
        onward: toPortal(core.settings.portalUrl),
      });
    },
  };
}
