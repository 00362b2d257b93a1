import { createAllowance } from '@muster/service-kit/limits';
import { HOUR, SECOND } from '@muster/service-kit/time';
import { Provider, type Adapter, type AdapterPayload } from 'oidc-provider';
import type { Core } from '../../core.ts';
import { restartOf } from './interactions.ts';
import { callerNetwork, MEGABYTE, storedSize, tooManyUnfinished } from './limits.ts';
import { stateOf } from './request-state.ts';

const keyOf = (id: string): string => `interaction:${id}`;

/** Half-finished sign-ins. Losing one only starts it again. */
export function interactionStore({ store, clock }: Core): Partial<Adapter> {
  const periodMs = HOUR;
  const strangers = createAllowance(clock, {
    each: 2 * MEGABYTE,
    overall: 16 * MEGABYTE,
    periodMs,
  });
  const people = createAllowance(clock, { each: MEGABYTE, overall: Infinity, periodMs });

  /** Past the allowance, a sign-in goes on from its ticket alone, if that can hold the request. */
  function hasRoomFor(payload: AdapterPayload): boolean {
    const { session } = stateOf();
    const size = storedSize(payload);
    const wait = session
      ? people.take(session.person.id, size)
      : strangers.take(callerNetwork(), size);
    if (wait > 0 && (session || !restartOf(payload))) throw tooManyUnfinished(wait);
    return wait === 0;
  }

  return {
    async upsert(id, payload, expiresIn) {
      // Outside the library's own requests, a page is only changing one that is stored.
      if (Provider.ctx && !(stateOf().storesInteraction ??= hasRoomFor(payload))) return;
      await store.set(keyOf(id), JSON.stringify(payload), Math.max(1, Number(expiresIn)) * SECOND);
    },
    async find(id) {
      const text = await store.get(keyOf(id));
      return text === undefined ? undefined : (JSON.parse(text) as AdapterPayload);
    },
    async destroy(id) {
      await store.delete(keyOf(id));
      // An office that finishes its sign-ins never runs out.
      const finished = Provider.ctx?.oidc.entities.Interaction;
      if (finished && stateOf().session) strangers.giveBack(callerNetwork(), storedSize(finished));
    },
  };
}
