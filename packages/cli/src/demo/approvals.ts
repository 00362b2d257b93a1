import type { Config } from '../config.ts';
import { MEMBERS, type SampleSite } from './company.ts';
import type { Credentials } from './credentials.ts';
import type { Scenario } from './history.ts';
import { signIn } from './sign-in.ts';

/** What the operator token cannot do: one person files leave, another approves it and closes the oldest month. */
export async function fileAndApproveRequests(
  config: Config,
  credentials: Credentials,
  sites: SampleSite[],
  scenario: Scenario,
): Promise<void> {
  const admin = await signIn(config, credentials, 'ada');
  const hr = await signIn(config, credentials, 'hana');
  const people = await hr.attendance.all('/people');
  const idOf = (username: string): string | undefined => {
    const number = MEMBERS.find((member) => member.username === username)?.employeeNumber;
    return people.find(({ employeeNumber }) => employeeNumber === number)?.id;
  };

  for (const { username, ...leave } of scenario.leave) {
    const { id } = await admin.attendance.post('/requests/leave', {
      body: { ...leave, personId: idOf(username) },
    });
    await hr.attendance.post('/requests/{id}/approve', { params: { id } });
  }
  const from = scenario.today.add({ days: 14 }).toString();
  const to = scenario.today.add({ days: 18 }).toString();
  // Nobody decides a request that they made, so the one that waits is a member of staff's own.
  const staff = await signIn(config, credentials, 'sam');
  await staff.attendance.post('/requests/leave', { body: { type: 'vacation', from, to } });

  for (const { key } of sites) {
    const params = { key, month: scenario.start.toPlainYearMonth().toString() };
    await hr.attendance.post('/sites/{key}/months/{month}/approve', { params });
    await hr.attendance.post('/sites/{key}/months/{month}/lock', { params });
  }
  for (const person of [admin, hr, staff]) await person.signOut();
}
