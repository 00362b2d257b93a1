import { msg, ph, Trans } from '@muster/i18n/macro';
import { Button } from '@muster/ui';
import type { InteractionResults, Provider } from 'oidc-provider';
import { admits } from '../../access/apps/app.ts';
import { PORTAL_CLIENT } from '../../access/apps/built-in.ts';
import { actorOf } from '../../access/sessions/session.ts';
import { messageView, Onward } from '../../base/pages/document.tsx';
import { Form } from '../../base/pages/forms.tsx';
import type { Page, PageInput, PageReply } from '../../base/pages/page.ts';
import type { Core } from '../../core.ts';
import { refusalWords } from '../../journeys/sign-in/app-refusal.ts';
import { NOT_ADMITTED } from './authorize.ts';
import { ConsentForm } from './consent-form.tsx';
import { recordConsent } from './consents.ts';
import { DENIED, UNMET, type InteractionTicket } from './interactions.ts';
import { CONSENT_PATH, CONTINUE_PATH, NO_ACCESS_PATH } from './paths.ts';

/** The pages between the sign-in page and the answer to an authorization request. */
export function interactionPages(core: Core, provider: () => Provider): Page[] {
  const { settings, tickets, apps, sessions } = core;
  const ticketOf = ({ query }: PageInput): InteractionTicket | undefined =>
    tickets.read<InteractionTicket>('waiting', query.get('ticket'));

  function expired(ticket: InteractionTicket | undefined): PageReply {
    if (ticket?.restart) return { redirect: ticket.restart };
    const app = apps.find(ticket?.clientId ?? '');
    const view = messageView(
      msg`This sign-in has expired`,
      msg`Open the app and sign in again.`,
      settings.portalUrl,
    );
    const body =
      app?.homeUrl && app.clientId !== PORTAL_CLIENT ? (
        <Onward href={app.homeUrl}>
          <Trans>Go to {ph({ app: app.name })}</Trans>
        </Onward>
      ) : (
        view.body
      );
    return { status: 410, view: { ...view, body } };
  }

  /** Only the browser that began the request holds the cookie that resumes it. */
  async function resume(
    ticket: InteractionTicket | undefined,
    result?: InteractionResults,
  ): Promise<PageReply> {
    const interaction = ticket && (await provider().Interaction.find(ticket.uid));
    if (!interaction || interaction.isExpired) return expired(ticket);
    if (result) {
      interaction.result = { ...interaction.result, ...result };
      await interaction.persist();
    }
    return { redirect: interaction.returnTo };
  }

  return [
    {
      path: CONTINUE_PATH,
      get: (input) => resume(ticketOf(input), input.query.has('unmet') ? UNMET : undefined),
    },
    {
      path: NO_ACCESS_PATH,
      async get(input) {
        const ticket = ticketOf(input);
        const app = apps.find(ticket?.clientId ?? '');
        const session = await sessions.ofBrowser(input.request);
        if (!app || !session || admits(app, session.person)) return resume(ticket);
        const body = (
          <Form>
            <Button wide>
              <Trans>Back to {ph({ app: app.name })}</Trans>
            </Button>
          </Form>
        );
        const footer = (
          <a href={settings.portalUrl}>
            <Trans>Go to the portal</Trans>
          </a>
        );
        return { status: 403, view: { ...refusalWords(app, session), body, footer } };
      },
      post: (input) => resume(ticketOf(input), { ...DENIED, error_description: NOT_ADMITTED }),
    },
    {
      path: CONSENT_PATH,
      async get(input) {
        const ticket = ticketOf(input);
        const app = apps.find(ticket?.clientId ?? '');
        const session = await sessions.ofBrowser(input.request);
        if (!ticket?.scopes || !app || !session) return resume(ticket);
        const description = msg`You are signed in as ${{ name: session.person.name }}. The app asks to:`;
        const body = <ConsentForm apps={apps} scopes={ticket.scopes} />;
        return { view: { title: msg`Allow ${{ app: app.name }}?`, description, body } };
      },
      async post(input) {
        const { request, form } = input;
        const ticket = ticketOf(input);
        const session = await sessions.ofBrowser(request);
        if (!ticket?.scopes || !apps.find(ticket.clientId) || !session) return resume(ticket);
        if (form.get('answer') !== 'allow') return resume(ticket, DENIED);
        const { clientId, scopes } = ticket;
        const personId = session.person.id;
        await recordConsent(core, actorOf(session, request.client), { personId, clientId, scopes });
        return resume(ticket, { consentedBy: personId });
      },
    },
  ];
}
