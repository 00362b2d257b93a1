import { ApiError } from '@muster/service-kit/http';
import { ACR } from '@muster/token-guard';
import type { Person } from '../../directory/person.ts';
import type { Core } from '../../core.ts';
import { answerIn } from '../../methods/factors/passkeys.ts';
import { recoveryCodesView } from '../../base/pages/forms.tsx';
import { orRefusal, refused, typed } from '../../base/pages/page.ts';
import type { Page, PageInput, PageReply, View } from '../../base/pages/page.ts';
import { callerOf } from '../../access/callers/caller.ts';
import type { Caller } from '../../access/callers/caller.ts';
import { flowQuery, readFlow } from './flow.ts';
import type { Flow } from './flow.ts';
import { nextStep } from './next-step.ts';
import { SIGN_IN, signInByPasskey } from './passkey.ts';
import { stepUp } from './step-up.ts';
import {
  codeView,
  enrolView,
  noAuthenticatorView,
  noPasskeyView,
  passkeyView,
  passwordView,
} from './views.tsx';

interface Visit extends PageInput {
  flow: Flow;
  caller: Caller | undefined;
  /** This page's address, with one of its flags or with none. */
  pathWith(flag?: 'sent' | 'recovery'): string;
}

/** The one sign-in page. It shows whichever step the session lacks for the flow in its address. */
export function signInPage(core: Core): Page {
  const { db, clock, settings, policy, tickets, sessions, passwords, factors } = core;
  const { passkeys } = factors;

  async function arrive(input: PageInput): Promise<Visit> {
    const { request, query } = input;
    const given = readFlow(tickets, query);
    const session = await sessions.ofBrowser(request);
    return {
      ...input,
      flow: given ?? { acr: policy.get().minimumAcr, returnTo: settings.portalUrl },
      caller: session && callerOf(session, request.client),
      pathWith: (flag) =>
        `/sign-in?flow=${given ? query.get('flow') : ''}${flag ? `&${flag}` : ''}`,
    };
  }

  async function firstStep(visit: Visit, identifier: string, error?: string): Promise<View> {
    const { flow, query } = visit;
    const forgotPath = `/forgot-password${flowQuery(query)}`;
    const ceremony = passkeys.available ? await passkeys.ask(SIGN_IN, flow.personId) : undefined;
    const mayRegister = policy.get().registration !== 'off';
    return passwordView({ flow, identifier, ceremony, mayRegister, forgotPath, error });
  }

  function unmet({ flow, query }: Visit, person: Person): View {
    const back = flow.cancelTo ?? settings.portalUrl;
    if (flow.acr !== ACR.passkey) return noAuthenticatorView(person, back);
    return noPasskeyView(person, `/passkeys/new${flowQuery(query)}`, back);
  }

  /** Gives undefined when nothing is left to ask. */
  async function viewOf(visit: Visit, error?: string): Promise<View | undefined> {
    const { flow, caller, form, query } = visit;
    const given = form.get('identifier');
    if (!caller || given !== null) return firstStep(visit, given ?? flow.loginHint ?? '', error);

    const { person, session } = caller;
    const state = await factors.stateOf(person.id);
    const step = nextStep(flow, session, state.methods, clock.now());
    if (step === 'done') return undefined;
    if (step === 'unmet') return unmet(visit, person);
    if (step === 'password') {
      const other = flow.personId !== undefined && flow.personId !== person.id;
      if (!other) return firstStep(visit, person.username, error);
      return firstStep(visit, '', 'The app asks for another account than the one signed in here.');
    }
    const ceremony = state.methods.passkey ? await passkeys.ask(SIGN_IN, person.id) : undefined;
    if (step === 'passkey' && ceremony) {
      return passkeyView(person, ceremony, error, flow.cancelTo);
    }
    const pending = await factors.enrolment.pending(caller);
    if (step === 'enrol' || (step === 'mailbox' && pending)) {
      const key = pending ?? (await factors.enrolment.begin(caller));
      return enrolView(person, key, settings.totp.digits, error);
    }
    const byMail = step === 'mailbox' || (flow.acr === ACR.email && state.methods.email);
    return codeView({
      person,
      state,
      ceremony,
      mail: !byMail ? 'no' : query.has('sent') ? 'sent' : 'offered',
      beforeEnrolment: step === 'mailbox',
      recovery: query.has('recovery'),
      recoveryPath: visit.pathWith('recovery'),
      usualPath: visit.pathWith(),
      error,
    });
  }

  async function act({ request, form, caller, pathWith }: Visit): Promise<PageReply> {
    const field = (name: string): string => typed(form, name);
    const intent = form.get('intent') ?? 'password';
    if (intent === 'password') {
      const { cookies } = await passwords.signIn(request, field('identifier'), field('password'));
      return { redirect: pathWith(), headers: { 'Set-Cookie': cookies } };
    }
    const answer = answerIn(form);
    if (intent === 'passkey' && answer) {
      const cookie = await signInByPasskey(core, request.client, caller?.session, answer);
      return { redirect: pathWith(), headers: { 'Set-Cookie': cookie } };
    }
    if (!caller) throw new ApiError(401, 'no_session', 'Your session has ended. Sign in again.');
    if (intent === 'code') await stepUp(core, caller, field('code'));
    const codes = intent === 'enrol' && (await factors.enrolment.confirm(caller, field('code')));
    // Whoever copied the cookie while it stood for a password alone must not gain by the code.
    const proved = intent === 'code' || intent === 'enrol';
    const headers = proved
      ? { 'Set-Cookie': await sessions.renew(db, caller.session.id) }
      : undefined;
    if (codes) {
      const done = 'Your authenticator is set up.';
      const onward = { href: pathWith(), label: 'Continue' };
      return { headers, view: recoveryCodesView('Save your recovery codes', done, codes, onward) };
    }
    if (intent === 'mail') await factors.mailedCodes.send(caller);
    if (intent === 'switch') {
      const { actor, session } = caller;
      await db.transaction((tx) => sessions.end(tx, actor, [session.id], 'signed out'));
    }
    return { headers, redirect: pathWith(intent === 'mail' ? 'sent' : undefined) };
  }

  return {
    path: '/sign-in',
    async get(input) {
      const visit = await arrive(input);
      const view = await viewOf(visit);
      return view ? { view } : { redirect: visit.flow.returnTo };
    },
    async post(input) {
      const visit = await arrive(input);
      const reply = await orRefusal(act(visit));
      if (!(reply instanceof ApiError)) return reply;
      const view = await viewOf(visit, reply.message);
      return view ? refused(reply, view) : { redirect: visit.flow.returnTo };
    },
  };
}
