import type { Config } from '../config.ts';
import { MEMBERS, type SampleSite } from './company.ts';
import type { Credentials } from './credentials.ts';
import type { Story } from './history.ts';
import { signIn } from './sign-in.ts';

/** What only people may do: one files leave, another approves it and closes the oldest month. */
export async function doPaperwork(
  config: Config,
  credentials: Credentials,
  sites: SampleSite[],
  story: Story,
): Promise<void> {
  const admin = await signIn(config, credentials, 'ada');
  const hr = await signIn(config, credentials, 'hana');
  const people = await hr.attendance.all('/people');
  const idOf = (username: string): string | undefined => {
    const number = MEMBERS.find((member) => member.username === username)?.employeeNumber;
    return people.find(({ employeeNumber }) => employeeNumber === number)?.id;
  };

  for (const { username, ...leave } of story.leave) {
    const { id } = await admin.attendance.post('/requests/leave', {
      body: {
        ...leave,
        personId: idOf(username),
      },
    });
    await hr.attendance.post('/requests/{id}/approve', { params: { id } });
  }
  const from = story.today.add({ days: 14 }).toString();
  const to = story.today.add({ days: 18 }).toString();
  // Nobody decides a request that they made, so the one that waits is a member of staff's own.
  const staff = await signIn(config, credentials, 'sam');
  await staff.attendance.post('/requests/leave', { body: { type: 'vacation', from, to } });

  for (const { key } of sites) {
    const params = { key, month: story.start.toPlainYearMonth().toString() };
    await hr.attendance.post('/sites/{key}/months/{month}/approve', { params });
    await hr.attendance.post('/sites/{key}/months/{month}/lock', { params });
  }
  for (const person of [admin, hr, staff]) await person.signOut();
}
