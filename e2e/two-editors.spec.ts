import { randomUUID } from 'node:crypto';
import { button, checkPage, expect, field, link, test } from './harness/index.ts';

const CLASH = 'Not saved: someone else changed this meanwhile.';
const newTag = () => `t${randomUUID().slice(0, 6)}`;

async function save(page, label, message) {
  await button(page, label).click();
  await expect(page.getByText(message)).toBeVisible();
}

/** A second person with the same role, on the page that the first has open. */
async function joinAs(role, { page, signIn, newBrowser }) {
  const other = await newBrowser();
  const { pathname, search } = new URL(page.url());
  await signIn({ roles: [role] }, { page: other, path: pathname + search });
  await expect(other.getByRole('button', { disabled: true })).toHaveCount(0);
  return other;
}

test('two admins edit one person', async ({ page, signIn, newBrowser, muster }) => {
  const { name } = await muster.createPerson({ roles: ['admin'], department: 'Sales' });
  await signIn({ roles: ['admin'] }, { path: `/people?search=${name}` });
  await link(page, name).click();
  await save(page, 'Save the profile', 'Nothing was changed');
  const other = await joinAs('admin', { page, signIn, newBrowser });

  await test.step('a role that one took away stays away, and the other form keeps its text', async () => {
    await field(other, 'Admin').uncheck();
    await save(other, 'Save roles and groups', 'Saved the roles');
    await field(page, 'Employee number').fill(newTag());
    await field(page, 'Department').fill('Support');
    await field(page, 'Auditor').check();
    await save(page, 'Save roles and groups', 'Saved the roles');
    await expect(field(page, 'Admin')).not.toBeChecked();
    await expect(field(page, 'Auditor')).toBeChecked();
    await expect(field(page, 'Department')).toHaveValue('Support');
  });

  await test.step('a clash saves nothing, outlasts a reload, and can go either way', async () => {
    await field(other, 'Department').fill('Depot');
    await save(other, 'Save the profile', `Saved ${name}`);
    await save(page, 'Save the profile', CLASH);
    await page.reload();
    await expect(page.getByText('Department is now “Depot”.')).toBeVisible();
    await expect(field(page, 'Department')).toHaveValue('Support');
    await checkPage(page, 'clash');
    await button(page, 'Keep mine').click();
    await save(page, 'Save the profile', `Saved ${name}`);

    await field(other, 'Department').fill('Yard');
    await save(other, 'Save the profile', 'Department is now “Support”.');
    await button(other, 'Take theirs').click();
    await expect(field(other, 'Department')).toHaveValue('Support');
    await save(other, 'Save the profile', 'Nothing was changed');
  });

  await test.step('what the other has done already is not claimed', async () => {
    for (const [each, message] of [
      [other, `Deactivated ${name}`],
      [page, 'was deactivated already'],
    ]) {
      await button(each, 'Deactivate').click();
      await button(each.getByRole('dialog'), 'Deactivate').click();
      await expect(each.getByText(message)).toBeVisible();
    }
    await button(other, 'Delete').click();
    await button(other.getByRole('dialog'), 'Delete').click();
    await expect(other.getByText('Deleted the person.')).toBeVisible();
    await field(page, 'Department').fill('Nowhere');
    await save(page, 'Save the profile', 'this has been removed');
    await expect(field(page, 'Department')).toHaveValue('Nowhere');
  });
});

test('a draft of the policy does not undo what another admin saved', async ({
  page,
  signIn,
  newBrowser,
}) => {
  const [idle, hours] = ['Idle minutes until a session ends', 'Hours that a session may last'];
  await signIn({ roles: ['admin'] }, { path: '/policy' });
  const other = await joinAs('admin', { page, signIn, newBrowser });
  await field(page, idle).fill('121');
  await field(other, hours).fill('25');
  await save(other, 'Save the policy', 'Saved the policy.');
  await page.reload();
  await expect(field(page, idle)).toHaveValue('121');
  await expect(field(page, hours)).toHaveValue('25');
  await save(page, 'Save the policy', 'Saved the policy.');

  await field(other, hours).fill('24');
  await save(other, 'Save the policy', 'Saved the policy.');
  await expect(field(other, idle)).toHaveValue('121');
  await field(other, idle).fill('120');
  await save(other, 'Save the policy', 'Saved the policy.');
});

test('two people in HR change different rules of one site', async ({
  page,
  signIn,
  newBrowser,
  muster,
}) => {
  const key = newTag();
  await muster.apply({ sites: [{ key, timeZone: 'Europe/Berlin' }] });
  await signIn({ roles: ['hr'] }, { path: `/sites/${key}` });
  const other = await joinAs('hr', { page, signIn, newBrowser });
  await field(other, 'Grace (minutes)').fill('12');
  await save(other, 'Save rules', 'The rules were saved.');

  await field(page, 'Daily overtime').selectOption('hours');
  await field(page, 'Hours in a day').fill('9');
  await save(page, 'Save rules', 'This is what it would do');
  await save(page, 'Save rules like this', 'The rules were saved.');
  await page.reload();
  await expect(button(page, 'Save rules')).toBeEnabled();
  await expect(field(page, 'Grace (minutes)')).toHaveValue('12');
  await expect(field(page, 'Hours in a day')).toHaveValue('9');
  await expect(button(page, 'Discard changes')).toHaveCount(0);
});

test('a shift that another has made a day off is a clash', async ({ page, signIn, newBrowser }) => {
  const name = newTag();
  await signIn({ roles: ['hr'] }, { path: '/schedules/new' });
  await field(page, 'Name').fill(name);
  await save(page, 'Add the schedule', 'was added');
  await page.goto(`/schedules?search=${name}`);
  await link(page, name).click();
  await expect(button(page, 'Save the schedule')).toBeEnabled();
  const other = await joinAs('hr', { page, signIn, newBrowser });
  await other.getByRole('combobox', { name: 'Monday' }).selectOption('off');
  await save(other, 'Save the schedule', 'The hours were saved.');

  const start = page.getByRole('group', { name: 'Monday' }).getByLabel('Start');
  await start.fill('07:30');
  await save(page, 'Save the schedule', 'Monday is now “Day off”.');
  await expect(start).toHaveValue('07:30');
  await button(page, 'Take theirs').click();
  await expect(start).toHaveCount(0);
});

test('ticks clear after a bulk action, whose dialog names its people', async ({
  page,
  signIn,
  muster,
}) => {
  const tag = newTag();
  for (const name of ['Ann', 'Bo', 'Cy']) await muster.createPerson({ name: `${name} ${tag}` });
  await signIn({ roles: ['admin'], name: `Me ${tag}` }, { path: `/people?search=${tag}` });
  const tick = (name) => page.getByLabel(`Choose ${name} ${tag}`);
  const dialog = page.getByRole('dialog');
  await tick('Ann').check();
  await tick('Bo').check();
  await page.reload();
  await button(page, 'Deactivate').click();
  await button(dialog, 'Deactivate').click();
  await expect(page.getByText('Deactivated 2 people.')).toBeVisible();
  await expect(page.getByRole('checkbox', { checked: true })).toHaveCount(0);

  await tick('Cy').check();
  await tick('Me').check();
  await button(page, 'Delete').click();
  await expect(dialog.getByRole('listitem')).toContainText([`Cy ${tag}`, `Me ${tag}`]);
  await expect(dialog).toContainText('This includes you.');
  await checkPage(page, 'bulk-delete');
  await button(dialog, 'Cancel').click();
  await tick('Me').uncheck();
  await button(page, 'Delete').click();
  await button(dialog, 'Delete').click();
  await expect(page.getByText('Deleted 1 person.')).toBeVisible();
});
