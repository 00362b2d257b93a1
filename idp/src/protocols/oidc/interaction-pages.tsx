import type { InteractionResults, Provider } from 'oidc-provider';
import type { Core } from '../../core.ts';
import { messageView, Onward } from '../../base/pages/document.tsx';
import type { Page, PageInput, PageReply } from '../../base/pages/page.ts';
import { actorOf } from '../../access/sessions/session.ts';
import { ConsentForm } from './consent-form.tsx';
import { recordConsent } from './consents.ts';
import type { Waiting } from './interactions.ts';
import { CONSENT_PATH, CONTINUE_PATH } from './paths.ts';

/** The pages between the sign-in page and the answer to an authorization request. */
export function interactionPages(core: Core, provider: () => Provider): Page[] {
  const { settings, tickets, apps, sessions } = core;
  const waitingOf = ({ query }: PageInput): Waiting | undefined =>
    tickets.read<Waiting>('waiting', query.get('ticket'));

  function expired(waiting: Waiting | undefined): PageReply {
    if (waiting?.restart) return { redirect: waiting.restart };
    const app = apps.find(waiting?.clientId ?? '');
    const view = messageView(
      'This sign-in has expired',
      'Open the app and sign in again.',
      settings.portalUrl,
    );
    const body = app?.homeUrl ? <Onward href={app.homeUrl}>Go to {app.name}</Onward> : view.body;
    return { status: 410, view: { ...view, body } };
  }

  /** Only the browser that began the request holds the cookie that resumes it. */
  async function resume(
    waiting: Waiting | undefined,
    result?: InteractionResults,
  ): Promise<PageReply> {
    const interaction = waiting && (await provider().Interaction.find(waiting.uid));
    if (!interaction || interaction.isExpired) return expired(waiting);
    if (result) {
      interaction.result = { ...interaction.result, ...result };
      await interaction.persist();
    }
    return { redirect: interaction.returnTo };
  }

  const unmet = {
    error: 'unmet_authentication_requirements',
    error_description: 'the person cannot give a proof of this level',
  };
  const denied = { error: 'access_denied', error_description: 'the person did not agree' };

  return [
    {
      path: CONTINUE_PATH,
      get: (input) => resume(waitingOf(input), input.query.has('unmet') ? unmet : undefined),
    },
    {
      path: CONSENT_PATH,
      async get(input) {
        const waiting = waitingOf(input);
        const app = apps.find(waiting?.clientId ?? '');
        const session = await sessions.ofBrowser(input.request);
        if (!waiting?.scopes || !app || !session) return resume(waiting);
        const description = `You are signed in as ${session.person.name}. The app asks to:`;
        const body = <ConsentForm apps={apps} scopes={waiting.scopes} />;
        return { view: { title: `Allow ${app.name}?`, description, body } };
      },
      async post(input) {
        const { request, form } = input;
        const waiting = waitingOf(input);
        const session = await sessions.ofBrowser(request);
        if (!waiting?.scopes || !apps.find(waiting.clientId) || !session) return resume(waiting);
        if (form.get('answer') !== 'allow') return resume(waiting, denied);
        const { clientId, scopes } = waiting;
        const personId = session.person.id;
        await recordConsent(core, actorOf(session, request.client), { personId, clientId, scopes });
        return resume(waiting, { consentedBy: personId });
      },
    },
  ];
}
