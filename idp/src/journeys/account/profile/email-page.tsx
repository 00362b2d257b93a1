import { Button } from '@muster/ui';
import { Form } from '../../../base/pages/forms.tsx';
import { showOutcome, toPortal } from '../../../base/pages/outcome.tsx';
import { typed, type Page, type PageInput } from '../../../base/pages/page.ts';
import type { Core } from '../../../core.ts';
import { checkLink } from '../presented-link.ts';
import { confirmEmail, NEW_EMAIL, type EmailLink } from './email-change.ts';

export function confirmEmailPage(core: Core): Page {
  const linkOf = ({ query, request }: PageInput): Promise<EmailLink> =>
    checkLink(core, NEW_EMAIL, typed(query, 'token'), request.client);

  return {
    path: '/confirm-email',
    async get(input) {
      const { person, detail } = await linkOf(input);
      const description = `Mail for the account of ${person.name} will go to ${detail.email}.`;
      const body = (
        <Form>
          <Button wide>Use this address</Button>
        </Form>
      );
      return { view: { title: 'Confirm your new email', description, body } };
    },
    async post(input) {
      const link = await linkOf(input);
      await confirmEmail(core, link);
      return showOutcome(core.tickets, {
        title: 'Your email is changed',
        description: `Your address is now ${link.detail.email}.`,
        onward: toPortal(core.settings.portalUrl),
      });
    },
  };
}
