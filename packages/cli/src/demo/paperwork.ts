import type { Config } from '../config.ts';
import { MEMBERS, type SampleSite } from './company.ts';
import type { Credentials } from './credentials.ts';
import type { Story } from './history.ts';
import { signIn } from './sign-in.ts';

type Listed = { id: string; attributes: { employeeNumber: string } }[];

/** What only people may do: one files leave, another approves it and closes the oldest month. */
export async function doPaperwork(
  config: Config,
  credentials: Credentials,
  sites: SampleSite[],
  story: Story,
): Promise<void> {
  const admin = await signIn(config, credentials, 'ada');
  const hr = await signIn(config, credentials, 'hana');
  const people = await hr.call<Listed>('GET', '/people');
  const idOf = (username: string): string | undefined => {
    const number = MEMBERS.find((member) => member.username === username)?.employeeNumber;
    return people.find(({ attributes }) => attributes.employeeNumber === number)?.id;
  };

  for (const { username, ...leave } of story.leave) {
    const { id } = await admin.call('POST', '/requests/leave', {
      ...leave,
      personId: idOf(username),
    });
    await hr.call('POST', `/requests/${id}/approve`);
  }
  const [from, to] = [14, 18].map((days) => story.today.add({ days }).toString());
  // Nobody decides a request that they made, so the one that waits is a member of staff's own.
  const staff = await signIn(config, credentials, 'sam');
  await staff.call('POST', '/requests/leave', { type: 'vacation', from, to });

  for (const { key } of sites) {
    const month = `/sites/${key}/months/${story.start.toPlainYearMonth().toString()}`;
    await hr.call('POST', `${month}/approve`);
    await hr.call('POST', `${month}/lock`);
  }
  for (const person of [admin, hr, staff]) await person.signOut();
}
