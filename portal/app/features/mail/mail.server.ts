import { unlessAbsent, type PortalContext } from '../../server/index.server.ts';
import type { Sender, SenderStatus } from './mail.ts';

/** Both services declare the same routes for mail, so one's types serve for both. */
export function mailApi(context: PortalContext, sender: Sender): PortalContext['identity'] {
  return context[sender] as unknown as PortalContext['identity'];
}

export const senderIn = (text: string | null): Sender =>
  text === 'attendance' ? text : 'identity';

/** Does the same in each service, and leaves out attendance while that is away or not in use. */
export async function inEachSender<Value>(
  work: (sender: Sender) => Promise<Value>,
): Promise<Value[]> {
  const own = await work('identity');
  const other = await unlessAbsent(work('attendance'));
  return other === undefined ? [own] : [own, other];
}

export function loadMailStatuses(context: PortalContext, mostFailed = 0): Promise<SenderStatus[]> {
  return inEachSender(async (sender) => {
    const api = mailApi(context, sender);
    const status = await api.get('/mail');
    const query = { 'filter[state]': 'failed', 'page[size]': mostFailed } as const;
    const listed = mostFailed > 0 && status.stuck + status.dropped > 0;
    const failed = listed ? (await api.list('/mail/messages', { query })).items : [];
    return { ...status, sender, failed };
  });
}
