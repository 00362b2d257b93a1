import { interactionPolicy } from 'oidc-provider';
import type { AdapterPayload, Configuration, Interaction } from 'oidc-provider';
import { signInPath } from '../../access/sessions/flow.ts';
import { withUiLocale } from '../../base/pages/language.ts';
import type { Core } from '../../core.ts';
import { loginPrompt } from './authorize.ts';
import { startOf } from './demand.ts';
import { CONSENT_PATH, CONTINUE_PATH, NO_ACCESS_PATH, ROUTES } from './paths.ts';
import { stateOf, uiLocaleOf, type PendingPrompt, type OidcContext } from './request-state.ts';

const { Prompt, Check } = interactionPolicy;
/** A longer request is not carried along: proxies refuse long addresses. */
const LONGEST_RESTART = 2500;

/** The results with which a page refuses a request. */
export const UNMET = {
  error: 'unmet_authentication_requirements',
  error_description: 'the person cannot give a proof of this level',
};
export const DENIED = { error: 'access_denied', error_description: 'the person did not agree' };

/** Names the authorization request that waits for the person. */
export interface InteractionTicket {
  uid: string;
  clientId: string;
  /** The request itself, to start again when the interaction has expired or been lost. */
  restart?: string | undefined;
  scopes?: string[];
}

/** The address that makes an interaction's request again, unless it cannot be carried along. */
export function restartOf(interaction: Interaction | AdapterPayload): string | undefined {
  const { params = {}, parJti, deviceCode } = interaction as AdapterPayload;
  if (parJti || deviceCode) return undefined;
  const query = new URLSearchParams();
  for (const [name, values] of Object.entries(params)) {
    for (const value of [values ?? []].flat() as string[]) query.append(name, value);
  }
  const path = `${ROUTES.authorization}?${query}`;
  return path.length <= LONGEST_RESTART ? path : undefined;
}

/** The prompts only report what `authorize` has decided. */
export function interactions(core: Core): Configuration['interactions'] {
  const { tickets } = core;

  function pendingPromptOf(ctx: OidcContext): PendingPrompt | undefined {
    const state = stateOf(ctx);
    return state.grant ? undefined : (state.pendingPrompt ??= loginPrompt(core, ctx));
  }

  function prompt(name: PendingPrompt['prompt'], description: string): interactionPolicy.Prompt {
    const blocks = (ctx: OidcContext): boolean => pendingPromptOf(ctx)?.prompt === name;
    const made = new Prompt(
      { name, requestable: true },
      new Check(name, description, `${name}_required`, blocks),
    );
    made.checks.remove(`${name}_prompt`);
    return made;
  }

  // The sign-in page offers the choice, so `login` reports this one too.
  const selectAccount = new Prompt({ name: 'select_account', requestable: true });
  selectAccount.checks.clear();

  return {
    policy: [
      selectAccount,
      prompt('login', 'the person must sign in, or give a higher or fresher proof'),
      prompt('consent', 'the person has not agreed to these scopes'),
    ],
    async url(ctx, interaction) {
      const pending = pendingPromptOf(ctx);
      // Whoever is signed in on return is judged afresh, so the session may change meanwhile.
      interaction.session = undefined;
      interaction.result = { ...ctx.oidc.result, startedAt: startOf(core, ctx) };
      await interaction.persist();

      const waiting: InteractionTicket = {
        uid: interaction.uid,
        clientId: String(interaction.params.client_id),
        restart: restartOf(interaction),
      };
      const uiLocale = uiLocaleOf(ctx);
      if (pending?.prompt !== 'login') {
        const ticket = tickets.write('waiting', { ...waiting, scopes: pending?.scopes });
        const page = pending?.refused ? NO_ACCESS_PATH : CONSENT_PATH;
        return withUiLocale(`${page}?ticket=${ticket}`, uiLocale);
      }
      const path = (value: InteractionTicket): string =>
        withUiLocale(`${CONTINUE_PATH}?ticket=${tickets.write('waiting', value)}`, uiLocale);
      const cancelTo = `${path({ ...waiting, restart: undefined })}&unmet`;
      return signInPath(tickets, { ...pending.flow, returnTo: path(waiting), cancelTo });
    },
  };
}
