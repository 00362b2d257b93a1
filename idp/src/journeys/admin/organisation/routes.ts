import { anyone, notFound, resourceType, route } from '@muster/service-kit/http';
import type { Reply, Route } from '@muster/service-kit/http';
import { z } from 'zod';
import {
  LARGEST_LOGO,
  LOGO_TYPES,
  logoPath,
  readLogo,
  saveLogo,
} from '../../../base/policy/logo.ts';
import type { Core } from '../../../core.ts';

const organisations = resourceType(
  'organisations',
  z.object({ name: z.string(), logoUrl: z.string().nullable() }),
);

const LOGO_HEADERS = {
  // Opened by itself, an SVG would otherwise run its scripts on the IdP's origin.
  'Content-Security-Policy':
    "default-src 'none'; style-src 'unsafe-inline'; img-src data:; sandbox",
  'Cross-Origin-Resource-Policy': 'cross-origin',
  'Cache-Control': 'public, max-age=86400',
};

export function organisationRoutes(core: Core): Route[] {
  const { db, access, policy, settings } = core;
  const tag = 'Organisation';
  const logo = { tag, path: '/organisation/logo' };

  function describe(): Reply<typeof organisations.one> {
    const path = logoPath(policy.get());
    const logoUrl = path ? settings.issuer + path : null;
    return { data: organisations.of('own', { name: policy.get().organisationName, logoUrl }) };
  }

  return [
    route({
      method: 'GET',
      path: '/organisation',
      summary: 'Read the name and logo that the sign-in page shows',
      tag,
      access: anyone,
      response: organisations.one,
      handle: async () => describe(),
    }),
    route({
      ...logo,
      method: 'GET',
      summary: 'Fetch the logo',
      access: anyone,
      produces: Object.keys(LOGO_TYPES),
      async handle() {
        const file = await readLogo(db);
        if (!file) throw notFound('logo');
        return { file, headers: LOGO_HEADERS };
      },
    }),
    route({
      ...logo,
      method: 'PUT',
      summary: 'Set the logo: PNG, JPEG, WebP or SVG',
      access: access.role('admin'),
      upload: true,
      bodyLimit: LARGEST_LOGO,
      response: organisations.one,
      async handle({ caller, upload }) {
        await db.transaction((tx) => saveLogo(core, tx, caller.actor, upload));
        return describe();
      },
    }),
    route({
      ...logo,
      method: 'DELETE',
      summary: 'Remove the logo',
      access: access.role('admin'),
      handle: ({ caller }) => db.transaction((tx) => saveLogo(core, tx, caller.actor, null)),
    }),
  ];
}
