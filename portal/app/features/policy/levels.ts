import { useLingui } from '@muster/i18n/macro';

/** What the organisation, or an app, can demand of a sign-in. Each is also met by those after it. */
export function useLevels(): Record<string, string> {
  const { t } = useLingui();
  return {
    'urn:muster:acr:password': t`Password`,
    'urn:muster:acr:email': t`Password and a mailed code`,
    'urn:muster:acr:otp': t`Password and an authenticator`,
    'urn:muster:acr:passkey': t`Passkey`,
  };
}
