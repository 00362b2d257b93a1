import { ApiError, networkOf } from '@muster/service-kit/http';
import { MINUTE } from '@muster/service-kit/time';
import { Button, Notice, TextField } from '@muster/ui';
import { admits, type App } from '../../access/apps/app.ts';
import { createSlowDown } from '../../access/callers/slow-down.ts';
import { proofFor } from '../../access/sessions/demand.ts';
import { signInPath } from '../../access/sessions/flow.ts';
import type { Proof } from '../../access/sessions/proof.ts';
import { actorOf, type Session } from '../../access/sessions/session.ts';
import { showOutcome } from '../../base/pages/outcome.tsx';
import { orRefusal, refused } from '../../base/pages/page.ts';
import type { Page, PageInput, PageReply, View } from '../../base/pages/page.ts';
import type { Core } from '../../core.ts';
import { recordRefusal } from '../../journeys/sign-in/app-refusal.ts';
import { ConsentForm } from './consent-form.tsx';
import { recordConsent } from './consents.ts';
import { demandFor, levelsFor } from './demand.ts';
import { answerDevice, findDevice, type PendingDevice } from './device-codes.ts';
import { DEVICE_PATH } from './paths.ts';

const CONFIRM_PATH = `${DEVICE_PATH}/confirm`;
const UNKNOWN = 'This code is wrong, used or expired. Check it, or start again on the device.';

interface UserCodeTicket {
  userCode: string;
  /** When the code was entered. Only a later proof counts. */
  since: number;
}

interface Verification extends UserCodeTicket {
  device: PendingDevice;
  app: App;
  session: Session;
  proof: Proof;
}

function entryView(typed: string, error?: string): View {
  const body = (
    <form method="post" action={DEVICE_PATH} className="space-y-5">
      <TextField
        name="user_code"
        label="Code on the device"
        placeholder="XXXX-XXXX"
        autoCapitalize="characters"
        autoComplete="off"
        spellCheck={false}
        defaultValue={typed.slice(0, 40)}
        error={error}
        required
        autoFocus
      />
      <Button wide>Continue</Button>
    </form>
  );
  return { title: 'Connect a device', description: 'Enter the code that the device shows.', body };
}

const gone: PageReply = { status: 410, view: entryView('', UNKNOWN) };

/** The person's half of the device flow (RFC 8628, section 3.3). */
export function devicePages(core: Core): Page[] {
  const { clock, tickets, apps, sessions, grants } = core;
  const guesses = createSlowDown(core, {
    name: 'user-codes',
    free: 20,
    longestWaitMs: MINUTE,
    forgetOneMs: MINUTE,
  });

  async function enter({ request }: PageInput, typed: string): Promise<PageReply> {
    const network = networkOf(request.client.address);
    const userCode = typed
      .normalize('NFKC')
      .toUpperCase()
      .replace(/[^A-Z\d]/g, '');
    const takeBack = await guesses.count(network);
    if (!(await findDevice(core, userCode))) throw new ApiError(400, 'code_wrong', UNKNOWN);
    await takeBack();
    const ticket = tickets.write('device', { userCode, since: clock.now().getTime() });
    return { redirect: `${CONFIRM_PATH}?ticket=${ticket}` };
  }

  async function withVerification(
    { request, query }: PageInput,
    proceed: (verification: Verification) => Promise<PageReply>,
  ): Promise<PageReply> {
    const entry = tickets.read<UserCodeTicket>('device', query.get('ticket'));
    const device = entry && (await findDevice(core, entry.userCode));
    const app = device && apps.find(device.clientId);
    if (!entry || !device || !app) return gone;

    const session = await sessions.ofBrowser(request);
    const requested = { levels: levelsFor(core, app, device.levels), since: entry.since };
    const demand = await demandFor(core, requested, session);
    const proof = proofFor(session, demand);
    if (!session || !proof) {
      const returnTo = `${CONFIRM_PATH}?${query}`;
      return { redirect: signInPath(tickets, { ...demand, appName: app.name, returnTo }) };
    }
    if (admits(app, session.person)) return proceed({ ...entry, device, app, session, proof });
    await recordRefusal(core, app, session, request.client);
    await answerDevice(core, device);
    const detail = `You are in none of the groups that may use ${app.name}.`;
    throw new ApiError(403, 'not_admitted', detail);
  }

  async function ask({ app, device, session, userCode }: Verification): Promise<PageReply> {
    const description = `You are signed in as ${session.person.name}. The device asks to:`;
    const body = (
      <ConsentForm apps={apps} scopes={device.scopes}>
        <Notice tone="warning" title="Does your device show this code?">
          <p className="my-1 font-mono text-lg">{userCode.replace(/^.{4}/, '$&-')}</p>
          It asked from the address {device.address}. If someone sent you this code or link, deny.
        </Notice>
      </ConsentForm>
    );
    return { view: { title: `Connect ${app.name}?`, description, body } };
  }

  async function answer({ form, request }: PageInput, given: Verification): Promise<PageReply> {
    const { app, device, session, proof } = given;
    const { clientId, scopes } = device;
    if (form.get('answer') !== 'allow') {
      if (!(await answerDevice(core, device))) return gone;
      return showOutcome(tickets, { title: 'Denied', description: 'The device gets no access.' });
    }
    const consent = { personId: session.person.id, clientId, scopes };
    await recordConsent(core, actorOf(session, request.client), consent);
    const grant = await grants.give({ session, clientId, scopes, proof });
    if (!grant || !(await answerDevice(core, device, grant))) return gone;
    const description = `Go back to ${app.name}. It stays signed in until you sign out here.`;
    return showOutcome(tickets, { title: 'The device is connected', description });
  }

  return [
    {
      path: DEVICE_PATH,
      get: async ({ query }) => ({ view: entryView(query.get('user_code') ?? '') }),
      async post(input) {
        const typed = input.form.get('user_code') ?? '';
        const reply = await orRefusal(enter(input, typed));
        return reply instanceof ApiError ? refused(reply, entryView(typed, reply.message)) : reply;
      },
    },
    {
      path: CONFIRM_PATH,
      get: (input) => withVerification(input, ask),
      post: (input) => withVerification(input, (given) => answer(input, given)),
    },
  ];
}
