import { httpClient } from '@muster/test-kit';
import { expectOk } from '../drive/muster.js';
import { attendanceFor, signIn } from '../drive/sign-in.js';
import {
  readDiscovery,
  readFeed,
  readForwardAuthHeaders,
  readJsonOutputs,
  readOpenFields,
  readOtherRoutes,
  readScim,
  readTokens,
} from './answers.js';
import {
  readCommands,
  readMigrations,
  readPortalPages,
  readProductionNeeds,
  readSettings,
} from './checkout.js';
import { readTokenGuard } from './token-guard.js';

async function readApi(url) {
  const { paths, components } = expectOk(await httpClient(url).get('/api/v1/openapi.json')).body;
  return { paths, components };
}

/**
 * All that a program can rely on, read alike from a release and from today's code. `muster` runs
 * the build in `checkout`, and holds nothing but the sample company.
 */
export async function readSurface(checkout, muster, { people, apps }) {
  const apis = {
    idp: await readApi(muster.urls.idp),
    attendance: await readApi(muster.urls.attendance),
  };
  const admin = await signIn(muster, people.hana);
  const tokens = await readTokens(muster, admin, people.hana, apps);
  const hr = await attendanceFor(muster, admin, apps.clock);

  return {
    apis,
    inputs: {
      commands: await readCommands(muster),
      settings: readSettings(checkout),
      production: await readProductionNeeds(muster),
      'token-guard': readTokenGuard(checkout),
    },
    values: {
      migrations: readMigrations(checkout),
      'portal pages': readPortalPages(checkout),
      'other routes': await readOtherRoutes(muster),
      discovery: await readDiscovery(muster),
      tokens,
      'idp answers': await readOpenFields(admin, apis.idp),
      'attendance answers': await readOpenFields(hr, apis.attendance),
      feed: await readFeed(muster, people.pia, apps.payroll),
      'JSON output': await readJsonOutputs(muster),
      SCIM: await readScim(muster, admin),
      'forward-auth headers': await readForwardAuthHeaders(muster, admin),
    },
  };
}
