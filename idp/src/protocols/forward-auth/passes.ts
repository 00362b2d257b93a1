import { createSealer } from '@muster/service-kit/crypto';
import type { Acr } from '@muster/token-guard';
import type { App } from '../../access/apps/app.ts';
import { originOf } from '../../access/apps/kinds/proxied.ts';
import type { Runtime } from '../../runtime.ts';

/** On the app's own host, where the proxy asks about it like any other path. */
export const CALLBACK_PATH = '/.muster/callback';
export const SIGN_IN_PATH = '/forward-auth/sign-in';
export const NO_COOKIES_PATH = '/forward-auth/no-cookies';

/** The app's cookie. It is worth nothing once its session has ended. */
export interface Pass {
  sessionId: string;
  acr: Acr;
}

/** What takes a browser from the app's host to Muster's. */
export interface Departure {
  path: string;
  acr: Acr;
  /** The hash of a cookie on the app's host, so that only this browser can come back. */
  browser: string;
}

/** What brings it back, once. */
interface Code extends Omit<Departure, 'acr'> {
  id: string;
  pass: Pass;
  expiresAt: number;
}

interface Kinds {
  pass: Pass;
  departure: Departure;
  code: Code;
}

/** Values that open only for the app and the address that they were sealed for. */
export interface Passes {
  seal<Kind extends keyof Kinds>(app: App, kind: Kind, value: Kinds[Kind]): string;
  open<Kind extends keyof Kinds>(
    app: App,
    kind: Kind,
    sealed?: string | null,
  ): Kinds[Kind] | undefined;
}

export async function openPasses({ dataKey }: Runtime): Promise<Passes> {
  const sealer = createSealer(await dataKey('forward-auth'));
  const place = (app: App, kind: string): string => `${kind} ${app.clientId} ${originOf(app)}`;
  return {
    seal: (app, kind, value) => sealer.seal(JSON.stringify(value), place(app, kind)),
    open(app, kind, sealed) {
      const text = sealer.open(sealed ?? '', place(app, kind));
      return text === undefined ? undefined : JSON.parse(text);
    },
  };
}
