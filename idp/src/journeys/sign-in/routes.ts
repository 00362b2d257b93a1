import { anyone, resourceType, route } from '@muster/service-kit/http';
import type { ResourceOf, Route } from '@muster/service-kit/http';
import { z } from 'zod';
import type { Core } from '../../core.ts';
import { passwordField } from '../../methods/password/rules.ts';
import { bestProof, hasProof, proofClaims } from '../../access/sessions/proof.ts';
import type { Session } from '../../access/sessions/session.ts';

const status = resourceType(
  'sessions',
  z.object({
    userId: z.guid(),
    name: z.string(),
    acr: z.string().optional().describe('The highest level that the session has proved.'),
    amr: z.array(z.string()).optional(),
    authTime: z.int().optional().describe('When it did, in seconds since the epoch.'),
    stepUpRequired: z.boolean().describe("The session is below the organisation's level."),
    methods: z.record(z.string(), z.boolean()),
    codeDigits: z.int(),
    nextCodeAt: z.iso.datetime().nullable().describe("Until then, the app's code has been used."),
    lockedUntil: z.iso.datetime().nullable(),
  }),
);
const credentials = z.object({
  identifier: z.string().trim().min(1).max(320).describe('Username, email or phone.'),
  password: passwordField,
});
const tag = 'Sign-in';

export function signInRoutes(core: Core): Route[] {
  const { db, access, policy, sessions, passwords, factors } = core;

  async function statusOf(session: Session): Promise<ResourceOf<typeof status>> {
    const { person } = session;
    const proof = bestProof(session);
    const claims = proof && proofClaims(proof);
    const state = await factors.stateOf(person.id);
    return status.of(session.id, {
      userId: person.id,
      name: person.name,
      acr: claims?.acr,
      amr: claims?.amr,
      authTime: claims?.auth_time,
      stepUpRequired: !hasProof(session, policy.get().minimumAcr),
      methods: { ...state.methods },
      codeDigits: state.codeDigits,
      nextCodeAt: state.nextCodeAt?.toISOString() ?? null,
      lockedUntil: state.lockedUntil?.toISOString() ?? null,
    });
  }

  return [
    route({
      method: 'POST',
      path: '/auth/login',
      summary: 'Sign in with a password',
      description: 'Sets the same session cookie as the sign-in page.',
      tag,
      access: anyone,
      async limit(_client, request) {
        const { data } = credentials.safeParse(await request.json().catch(() => undefined));
        await passwords.checkPace(request, data?.identifier ?? '');
      },
      body: credentials,
      response: status.one,
      errors: { 401: '`invalid_credentials`, whether or not the account exists.' },
      async handle({ body, request }) {
        const { session, cookies } = await passwords.signIn(
          request,
          body.identifier,
          body.password,
        );
        return { headers: { 'Set-Cookie': cookies }, data: await statusOf(session) };
      },
    }),
    route({
      method: 'GET',
      path: '/auth/status',
      summary: 'Read the session and the ways to raise it',
      tag,
      access: access.anySession,
      response: status.one,
      handle: async ({ caller }) => ({ data: await statusOf(caller.session) }),
    }),
    route({
      method: 'POST',
      path: '/auth/logout',
      summary: 'Sign out of the session, and of every app in it',
      tag,
      access: access.anySession,
      status: 204,
      async handle({ caller: { session, actor, token } }) {
        await db.transaction((tx) => sessions.end(tx, actor, [session.id], 'signed out'));
        return token ? {} : { headers: { 'Set-Cookie': sessions.cookie.clear() } };
      },
    }),
  ];
}
