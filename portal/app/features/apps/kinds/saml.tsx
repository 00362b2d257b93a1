import { msg, Trans } from '@muster/i18n/macro';
import { buttonClass } from '../../../components/index.ts';
import { SamlFields } from './saml-fields.tsx';
import { readSamlSettings } from './saml-settings.ts';
import type { KindView } from './view.ts';

export const saml: KindView = {
  label: msg`SAML app`,
  hint: msg`Speaks SAML 2.0, and calls itself a service provider.`,
  Fields: SamlFields,
  upload: true,
  read: async (fields) => ({ details: await readSamlSettings(fields) }),
  values: ({ id, issuer, details }) => [
    [msg`Metadata URL`, `${issuer}/saml/metadata`],
    [msg`IdP entity ID`, `${issuer}/saml/metadata`],
    [msg`Sign-in URL (SSO)`, `${issuer}/saml/sso`],
    [msg`Sign-out URL (SLO)`, `${issuer}/saml/slo`],
    details.idpInitiated === true && [msg`Launch URL`, `${issuer}/saml/launch?app=${id}`],
  ],
  Help: ({ app: { issuer } }) => (
    <div className="flex flex-wrap gap-2">
      <a href={`${issuer}/saml/metadata`} className={buttonClass({ variant: 'secondary' })}>
        <Trans>Download metadata</Trans>
      </a>
      <a href={`${issuer}/saml/certificate.pem`} className={buttonClass({ variant: 'secondary' })}>
        <Trans>Download certificate</Trans>
      </a>
    </div>
  ),
};
