import { test as base, expect, type BrowserContext, type Page } from '@playwright/test';
import { collectConsoleErrors } from './console-errors.ts';
import { startMuster, type Muster, type Person, type PersonEntry } from './muster.ts';
import { openSession, type Level } from './sign-in.ts';

export { checkPage, PHONE } from './check-page.ts';
export { codeDialog, enterCode } from './code-dialog.ts';
export { button, field, heading, link } from './locators.ts';
export { startMuster, type Muster, type Person, type PersonEntry } from './muster.ts';
export { openSession, submitSignIn } from './sign-in.ts';
export { expect };

interface SignInOptions {
  /** By default `otp` for someone with a role, and otherwise `password`. */
  level?: Level;
  /** The portal's page to open. */
  path?: string;
  /** Another browser than the test's `page`, from `newBrowser`. */
  page?: Page;
}

interface BrowserFixtures {
  /** The test fails unless this ends empty. Take out the errors that it provokes on purpose. */
  consoleErrors: string[];
  /** A page with cookies of its own, for a second person or device. */
  newBrowser(): Promise<Page>;
}

/** For a test that starts a Muster of its own. */
export const browserTest = base.extend<BrowserFixtures>({
  async consoleErrors({}, use) {
    const errors: string[] = [];
    await use(errors);
    expect(errors, 'errors in the browser console').toEqual([]);
  },
  async context({ context, consoleErrors }, use) {
    collectConsoleErrors(context, consoleErrors);
    await use(context);
  },
  async newBrowser({ browser, consoleErrors }, use) {
    const contexts: BrowserContext[] = [];
    await use(async () => {
      const context = await browser.newContext();
      contexts.push(context);
      collectConsoleErrors(context, consoleErrors);
      return context.newPage();
    });
    await Promise.all(contexts.map((context) => context.close()));
  },
});

interface MusterFixtures {
  /** Signs in to the portal as that person, or as a new one made from the entry. */
  signIn(who?: Person | PersonEntry, options?: SignInOptions): Promise<Person>;
  serviceLog: void;
}

/** Tests of one worker share a Muster, so each brings its own people, sites and apps. */
export const test = browserTest.extend<MusterFixtures, { muster: Muster }>({
  muster: [
    async ({}, use) => {
      const muster = await startMuster();
      await use(muster);
      await muster.dispose();
    },
    { scope: 'worker', timeout: 300_000 },
  ],
  baseURL: ({ muster }, use) => use(muster.urls.portal),
  signIn: ({ muster, page: ownPage }, use) =>
    use(async (who = {}, { level, path = '/', page = ownPage } = {}) => {
      const person = 'code' in who ? (who as Person) : await muster.createPerson(who);
      await openSession(page, muster, person, level ?? (person.roles?.length ? 'otp' : 'password'));
      await page.goto(muster.urls.portal + path);
      return person;
    }),
  serviceLog: [
    async ({ muster }, use, info) => {
      const { output } = muster.launcher;
      const [out, err] = [output.stdout.length, output.stderr.length];
      await use();
      if (info.status === info.expectedStatus) return;
      console.error(output.stdout.slice(out) + output.stderr.slice(err));
    },
    { auto: true },
  ],
});
