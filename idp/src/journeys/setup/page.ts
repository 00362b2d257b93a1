import { ApiError } from '@muster/service-kit/http';
import { z } from 'zod';
import { messageView } from '../../base/pages/document.tsx';
import { recoveryCodesView } from '../../base/pages/forms.tsx';
import { fieldErrors, orRefusal, refused } from '../../base/pages/page.ts';
import type { Page, PageReply, View } from '../../base/pages/page.ts';
import type { Core } from '../../core.ts';
import { findTaken } from '../../directory/conflicts.ts';
import { hasActiveAdmin, personFields } from '../../directory/person.ts';
import { newProfile } from '../../directory/profile.ts';
import { hashPassword } from '../../methods/password/hashing.ts';
import { faultOfNewPassword } from '../../methods/password/new-password.ts';
import { shortestPassword } from '../../methods/password/rules.ts';
import { newTotpKey, otpauthUri } from '../../methods/totp/totp.ts';
import { createFirstAdmin, isSetupOpen, type Candidate } from './first-admin.ts';
import { accountView, authenticatorView } from './views.tsx';

const { name, email, username } = personFields;
const account = z.object({ name, email, username });

/** Where the one-time link leads that the launcher prints. */
export function setupPage(core: Core): Page {
  const { db, settings, policy, tickets } = core;

  async function closed(): Promise<PageReply> {
    const reason = (await hasActiveAdmin(db))
      ? 'Muster has been set up already. Go on to sign in.'
      : 'It has expired, or a newer one replaced it. Run "muster setup-link" for a new one.';
    return {
      status: 410,
      view: messageView('This link no longer works', reason, settings.portalUrl),
    };
  }

  function secondStep(candidate: Candidate, error?: string): View {
    const { key, profile } = candidate;
    const uri = otpauthUri(key, policy.get().organisationName, profile.username);
    const shown = { secret: key.secret, otpauthUri: uri };
    return authenticatorView(tickets.write('setup', candidate), shown, key.digits, error);
  }

  async function takeAccount(form: URLSearchParams): Promise<PageReply> {
    const shortest = shortestPassword(policy.get());
    const password = form.get('password') ?? '';
    const { data, error } = account.safeParse(Object.fromEntries(form));
    const profile = data && newProfile({ ...data, roles: ['admin', 'hr'] });
    const errors = fieldErrors(error?.issues ?? []);
    for (const taken of await findTaken(db, profile ? [profile] : [])) {
      errors[taken.field] = taken.message;
    }
    const fault = await faultOfNewPassword(policy.get(), data ?? {}, password);
    if (fault) errors.password = fault;
    if (!profile || Object.keys(errors).length > 0) {
      return { status: 422, view: accountView(form, errors, shortest) };
    }
    const passwordHash = await hashPassword(password);
    return { view: secondStep({ profile, passwordHash, key: newTotpKey(settings.totp) }) };
  }

  return {
    path: '/setup',
    async get({ query, form }) {
      if (!(await isSetupOpen(core, query.get('token') ?? ''))) return closed();
      return { view: accountView(form, {}, shortestPassword(policy.get())) };
    },
    async post({ query, form, request }) {
      const token = query.get('token') ?? '';
      if (!(await isSetupOpen(core, token))) return closed();
      const candidate = tickets.read<Candidate>('setup', form.get('candidate'));
      if (!candidate) return takeAccount(form);

      const code = form.get('code') ?? '';
      const made = await orRefusal(createFirstAdmin(core, candidate, { token, code, request }));
      if (made instanceof ApiError) return refused(made, secondStep(candidate, made.message));
      const next = `You are signed in as ${candidate.profile.username}.`;
      const onward = { href: settings.portalUrl, label: 'Go to the portal' };
      return {
        headers: { 'Set-Cookie': made.setCookie },
        view: recoveryCodesView('Muster is ready', next, made.recoveryCodes, onward),
      };
    },
  };
}
