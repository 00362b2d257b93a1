import { interactionPolicy } from 'oidc-provider';
import type { Configuration, Interaction } from 'oidc-provider';
import type { Core } from '../../core.ts';
import { signInPath } from '../../journeys/sign-in/flow.ts';
import { loginObstacle } from './authorize.ts';
import { startOf } from './demand.ts';
import { CONSENT_PATH, CONTINUE_PATH, ROUTES } from './paths.ts';
import { stateOf } from './request-state.ts';
import type { Obstacle, OidcContext } from './request-state.ts';

const { Prompt, Check } = interactionPolicy;
/** A longer request is not carried along: proxies refuse long addresses. */
const LONGEST_RESTART = 2500;

/** An authorization request that waits for the person. */
export interface Waiting {
  uid: string;
  clientId: string;
  /** The request itself, to start again when the interaction has expired or been lost. */
  restart?: string | undefined;
  scopes?: string[];
}

function restartOf({
  params,
  parJti,
  deviceCode,
}: Interaction & { parJti?: string }): string | undefined {
  if (parJti || deviceCode) return undefined;
  const query = new URLSearchParams();
  for (const [name, values] of Object.entries(params)) {
    for (const value of [values ?? []].flat()) query.append(name, String(value));
  }
  const path = `${ROUTES.authorization}?${query}`;
  return path.length <= LONGEST_RESTART ? path : undefined;
}

/** Two prompts, which only report what `authorize` has decided. */
export function interactions(core: Core): Configuration['interactions'] {
  const { tickets } = core;

  function obstacleOf(ctx: OidcContext): Obstacle | undefined {
    const state = stateOf(ctx);
    return state.grant ? undefined : (state.obstacle ??= loginObstacle(core, ctx));
  }

  function prompt(name: Obstacle['prompt'], description: string): interactionPolicy.Prompt {
    const blocks = (ctx: OidcContext): boolean => obstacleOf(ctx)?.prompt === name;
    const made = new Prompt(
      { name, requestable: true },
      new Check(name, description, `${name}_required`, blocks),
    );
    made.checks.remove(`${name}_prompt`);
    return made;
  }

  return {
    policy: [
      prompt('login', 'the person must sign in, or give a higher or fresher proof'),
      prompt('consent', 'the person has not agreed to these scopes'),
    ],
    async url(ctx, interaction) {
      const obstacle = obstacleOf(ctx);
      // Whoever is signed in on return is judged afresh, so the session may change meanwhile.
      interaction.session = undefined;
      interaction.result = { ...ctx.oidc.result, startedAt: startOf(core, ctx) };
      await interaction.persist();

      const waiting: Waiting = {
        uid: interaction.uid,
        clientId: String(interaction.params.client_id),
        restart: restartOf(interaction),
      };
      if (obstacle?.prompt !== 'login') {
        const ticket = tickets.write('waiting', { ...waiting, scopes: obstacle?.scopes });
        return `${CONSENT_PATH}?ticket=${ticket}`;
      }
      const path = (value: Waiting): string =>
        `${CONTINUE_PATH}?ticket=${tickets.write('waiting', value)}`;
      const cancelTo = `${path({ ...waiting, restart: undefined })}&unmet`;
      return signInPath(tickets, { ...obstacle.flow, returnTo: path(waiting), cancelTo });
    },
  };
}
