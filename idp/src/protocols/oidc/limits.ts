import { msg } from '@muster/i18n/macro';
import { createCeiling, networkOf, tooManyRequests } from '@muster/service-kit/http';
import { createAllowance } from '@muster/service-kit/limits';
import { MINUTE } from '@muster/service-kit/time';
import { errors, Provider, type Adapter } from 'oidc-provider';
import type { Core } from '../../core.ts';
import { ROUTES } from './paths.ts';
import { stateOf, type OidcContext } from './request-state.ts';

export const MEGABYTE = 1_000_000;
const DEVICES_A_MINUTE = 300;
/** Twice what the apps with the longest `state` send. */
const LONGEST_REQUEST = 8192;
/** About what a key, a row's header and its index take. */
const OVERHEAD = 200;

export const storedSize = (payload: object): number =>
  Buffer.byteLength(JSON.stringify(payload)) + OVERHEAD;

export const callerNetwork = (): string => networkOf(stateOf().request.client.address);

export const tooManyUnfinished = (waitMs: number): Error =>
  tooManyRequests('slow_down', msg`Too many sign-ins were started and not finished.`, waitMs);

/** Three endpoints take requests from anyone who knows a public app's id. @throws ApiError 429. */
export function limitRequestRate({
  clock,
  settings,
}: Core): (path: string, address: string) => void {
  const ceilings = new Map([
    [ROUTES.device_authorization, createCeiling(clock, DEVICES_A_MINUTE)],
    [ROUTES.pushed_authorization_request, createCeiling(clock, settings.rateLimit)],
    [ROUTES.authorization, createCeiling(clock, settings.rateLimit)],
  ]);
  // The library's router ignores letter case and a final slash.
  return (path, address) =>
    ceilings.get(path.toLowerCase().replace(/\/$/, ''))?.(networkOf(address));
}

/** For the parameters of an authorization, a pushed or a device request, before any is stored. */
export function checkRequestSize({ oidc }: OidcContext): void {
  const text = Object.values(oidc.params ?? {}).join('');
  if (Buffer.byteLength(text) <= LONGEST_REQUEST) return;
  throw new errors.InvalidRequest(
    `the parameters, with state and nonce, may have at most ${LONGEST_REQUEST} bytes together`,
  );
}

/** Bounds what is stored for apps that have no secret, since anyone can pose as one. */
export function boundedForStrangers({ clock }: Core, adapter: Partial<Adapter>): Partial<Adapter> {
  const bytes = { each: 4 * MEGABYTE, overall: 32 * MEGABYTE };
  const allowance = createAllowance(clock, { ...bytes, periodMs: 10 * MINUTE });
  return {
    ...adapter,
    async upsert(id, payload, expiresIn) {
      const isStranger = Provider.ctx?.oidc.client?.clientAuthMethod === 'none';
      const wait = isStranger ? allowance.take(callerNetwork(), storedSize(payload)) : 0;
      if (wait > 0) throw tooManyUnfinished(wait);
      await adapter.upsert?.(id, payload, expiresIn);
    },
  };
}
