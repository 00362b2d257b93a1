import { operatorOnly, resourceType, route, type Route } from '@muster/service-kit/http';
import { z } from 'zod';
import type { Core } from '../../core.ts';
import type { SigningKeys } from './signing-key.ts';

const certificates = resourceType('saml-certificates', z.object({ certificate: z.string() }));

export function samlCertificateRoute({ settings }: Core, keys: SigningKeys): Route {
  const steps = { announce: keys.announce, switch: keys.switchOver, replace: keys.replace };
  return route({
    method: 'POST',
    path: '/operator/saml-certificate',
    summary: 'Change the SAML signing key and its certificate',
    description:
      '`announce` publishes the next certificate beside the present one, and `switch` then signs ' +
      'with it. `replace` is for a leak: each app refuses sign-ins until it has the new certificate.',
    tag: 'Operator',
    access: operatorOnly(settings.operatorToken),
    body: z.strictObject({ step: z.enum(['announce', 'switch', 'replace']).default('replace') }),
    response: certificates.one,
    errors: { 409: '`no_next_certificate`.' },
    handle: async ({ caller, body: { step } }) => ({
      data: certificates.of(step, { certificate: await steps[step](caller.actor) }),
    }),
  });
}
