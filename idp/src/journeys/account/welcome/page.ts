import { msg } from '@muster/i18n/macro';
import { ApiError } from '@muster/service-kit/http';
import { after, DAY, HOUR } from '@muster/service-kit/time';
import { sealedCookie } from '../../../access/sessions/sealed-cookie.ts';
import { messageView } from '../../../base/pages/document.tsx';
import { toPortal } from '../../../base/pages/outcome.tsx';
import { orRefusal, submit, typed } from '../../../base/pages/page.ts';
import type { Errors, Page, PageInput, PageReply, View } from '../../../base/pages/page.ts';
import type { Core } from '../../../core.ts';
import { WELCOME, type WelcomeDetail } from '../../../directory/invitations.ts';
import { deadLink } from '../../../directory/links.ts';
import { mayGoWithoutFactor } from '../../../methods/change-proof.ts';
import { hasFactor } from '../../../methods/method.ts';
import { hashNewPassword } from '../../../methods/password/new-password.ts';
import { shortestPassword } from '../../../methods/password/rules.ts';
import { showNewCodes } from '../../../methods/recovery-code/new-codes-page.tsx';
import { newTotpKey, otpauthUri } from '../../../methods/totp/totp.ts';
import { checkPageLink, type PresentedLink } from '../presented-link.ts';
import { serveReset } from '../recovery/reset-page.tsx';
import { finishWithApp, finishWithoutApp, type Draft } from './finish.ts';
import { choosePasswordView, givePasswordView, scanView } from './views.tsx';

interface Visit extends PageInput {
  link: PresentedLink;
  choosesPassword: boolean;
}

/** Where an invitation or an enrolment link leads: a password, then an authenticator. */
export function welcomePage(core: Core): Page {
  const { db, clock, settings, policy, tickets, methods } = core;
  const draftKind = ({ token }: PresentedLink): string => `${WELCOME} ${token}`;
  // Outlasts its draft, so that the key stays when the password is asked for again.
  const progress = sealedCookie<Draft>(core, 'muster_welcome', DAY);
  const isLive = (draft: Draft | undefined): draft is Draft =>
    !!draft && draft.expiresAt > +clock.now();

  function firstStep({ link: { person }, choosesPassword }: Visit, errors: Errors): View {
    if (!choosesPassword) return givePasswordView(person, errors);
    return choosePasswordView(person, shortestPassword(policy.get()), errors);
  }

  function secondStep({ link, choosesPassword }: Visit, draft: Draft, errors: Errors): View {
    const { key } = draft;
    const uri = otpauthUri(key, policy.get().organisationName, link.person.username);
    const step = {
      draft: tickets.write(draftKind(link), draft),
      key: { secret: key.secret, otpauthUri: uri },
      digits: key.digits,
      choosesPassword,
      optional: choosesPassword && mayGoWithoutFactor(link.person, policy.get()),
    };
    return scanView(step, errors);
  }

  const viewOf = (visit: Visit, draft: Draft | undefined): View =>
    isLive(draft) ? secondStep(visit, draft, {}) : firstStep(visit, {});

  function moveTo(visit: Visit, draft: Draft): PageReply {
    const { token } = visit.link;
    const headers = { 'Set-Cookie': progress.set(draft, token) };
    return { headers, address: `/welcome?token=${token}`, view: viewOf(visit, draft) };
  }

  async function takePassword(visit: Visit): Promise<PageReply> {
    const { form, link, request } = visit;
    const key = progress.read(request, link.token)?.key ?? newTotpKey(settings.totp);
    const draft: Draft = { key, expiresAt: +after(clock.now(), HOUR) };
    if (visit.choosesPassword) {
      draft.hash = await hashNewPassword(core, link.person, typed(form, 'password'), 'password');
    } else {
      const { id } = link.person;
      await methods.password.confirm(`link ${id}`, id, link.actor, typed(form, 'currentPassword'));
    }
    return moveTo(visit, draft);
  }

  async function takeCode(visit: Visit, draft: Draft): Promise<PageReply> {
    const { form, link, request, language } = visit;
    const welcome = { link, draft, request, picked: language.picked };
    const cleared = [progress.clear(), ...language.forgetPick()];
    if (form.get('intent') === 'skip') {
      const headers = { 'Set-Cookie': [await finishWithoutApp(core, welcome), ...cleared] };
      return { redirect: settings.portalUrl, headers };
    }
    const { setCookie, recoveryCodes } = await finishWithApp(core, welcome, typed(form, 'code'));
    const description = msg`You are signed in as ${{ username: link.person.username }}.`;
    return showNewCodes(
      core,
      { title: msg`Your account is ready`, description, onward: toPortal(settings.portalUrl) },
      { personId: link.person.id, codes: recoveryCodes, cookies: [setCookie, ...cleared] },
    );
  }

  async function serve(input: PageInput): Promise<PageReply> {
    const { form, request } = input;
    const link = await orRefusal(checkPageLink<WelcomeDetail>(core, WELCOME, input));
    if (link instanceof ApiError) {
      throw deadLink(
        msg`If you have set up your account, sign in. If not, ask an admin for a new link.`,
      );
    }
    const own = await methods.of(db, link.person.id);
    const choosesPassword = link.detail.newPassword || !own.some(({ primary }) => primary);
    if (hasFactor(own)) {
      // A link replaces no factor, and sets no password without it.
      if (choosesPassword) return serveReset(core, link, input);
      const advice = msg`If you have lost it, ask an admin to reset your factors.`;
      return {
        view: messageView(msg`You already have a second factor`, advice, settings.portalUrl),
      };
    }

    const visit = { ...input, link, choosesPassword };
    if (request.method !== 'POST')
      return { view: viewOf(visit, progress.read(request, link.token)) };
    if (!form.has('draft')) return submit(takePassword(visit), (e) => firstStep(visit, e));
    const draft = tickets.read<Draft>(draftKind(link), form.get('draft'));
    if (draft && form.get('intent') === 'back')
      return moveTo(visit, { key: draft.key, expiresAt: 0 });
    if (!isLive(draft)) {
      const errors = { form: msg`This page was open for too long. Start again from here.` };
      return { status: 422, view: firstStep(visit, errors) };
    }
    return submit(takeCode(visit, draft), (errors) => secondStep(visit, draft, errors));
  }

  return { path: '/welcome', languageSwitch: true, get: serve, post: serve };
}
