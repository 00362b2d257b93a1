import { ACR, acrRank, type Acr } from '@muster/token-guard';

const CLASSES = 'urn:oasis:names:tc:SAML:2.0:ac:classes:';
const PROTECTED_PASSWORD = `${CLASSES}PasswordProtectedTransport`;
const LOWEST_FIRST = Object.values(ACR).sort((a, b) => acrRank(a) - acrRank(b));

const LEVEL_OF = new Map<string, Acr>([
  ...LOWEST_FIRST.map((acr) => [acr, acr] as const),
  [`${CLASSES}unspecified`, ACR.password],
  [`${CLASSES}Password`, ACR.password],
  [PROTECTED_PASSWORD, ACR.password],
  [`${CLASSES}TimeSyncToken`, ACR.otp],
  ['https://refeds.org/profile/mfa', ACR.otp],
  ['http://schemas.microsoft.com/claims/multipleauthn', ACR.otp],
]);

/** A `RequestedAuthnContext`, without the classes that mean nothing here. */
export interface RequestedContext {
  comparison: string;
  classes: string[];
}

export function knownClasses(classes: string[]): string[] {
  return [...new Set(classes)].filter((name) => LEVEL_OF.has(name));
}

function rankOf(name: string): number {
  return LOWEST_FIRST.indexOf(LEVEL_OF.get(name) ?? ACR.password);
}

/** The lowest level that meets it, if any does (SAML Core, section 3.3.2.2.1). */
export function lowestLevel(asked: RequestedContext | undefined): Acr | undefined {
  if (!asked) return ACR.password;
  const { comparison, classes } = asked;
  if (classes.length === 0) return undefined;
  if (comparison === 'maximum') return ACR.password;
  const lowest = Math.min(...classes.map(rankOf));
  return LOWEST_FIRST[comparison === 'better' ? lowest + 1 : lowest];
}

/** Answers with a class that the app requested, if any, since a higher level satisfies a lower. */
export function classToState(acr: Acr, asked: RequestedContext | undefined): string {
  const own = acr === ACR.password ? PROTECTED_PASSWORD : acr;
  if (!asked || asked.comparison === 'better') return own;
  const met = asked.classes.filter((name) => rankOf(name) <= rankOf(acr));
  return met.sort((a, b) => rankOf(b) - rankOf(a))[0] ?? own;
}
