import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, type Page } from '@playwright/test';
import type axe from 'axe-core';
import { cutOffTexts, cutOffWhenLonger } from './cut-off.ts';
import { keyboardFaults } from './keyboard.ts';

export const PHONE = { width: 360, height: 740 };
const DESKTOP = { width: 1280, height: 800 };
const STANDARDS = ['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa', 'wcag22aa', 'best-practice'];
const AXE = readFileSync(new URL(import.meta.resolve('axe-core/axe.min.js')), 'utf8');

async function violations(page: Page): Promise<string[]> {
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(AXE);
  return page.evaluate(async (runOnly) => {
    // Contrast is misjudged in the middle of a fade.
    for (const animation of document.getAnimations()) {
      if (animation.effect?.getComputedTiming().endTime !== Infinity) animation.finish();
    }
    const inPage = (window as unknown as { axe: typeof axe }).axe;
    const result = await inPage.run({ runOnly, resultTypes: ['violations'], preload: false });
    return result.violations.flatMap(({ id, nodes }) =>
      nodes.map(({ html, failureSummary }) => `${id}: ${html}\n${failureSummary}`),
    );
  }, STANDARDS);
}

async function takeScreenshots(page: Page, folder: string, name: string): Promise<void> {
  for (const [device, size] of Object.entries({ phone: PHONE, desktop: DESKTOP })) {
    await page.setViewportSize(size);
    for (const colorScheme of ['dark', 'light'] as const) {
      await page.emulateMedia({ colorScheme });
      const path = join(folder, `${name}.${device}.${colorScheme}.png`);
      await page.screenshot({ path, fullPage: true, animations: 'disabled' });
    }
  }
}

/**
 * Checks the page, as it is now, with axe, with the keyboard, and at the width of a phone, where
 * its words must also fit when they are a third longer. Where
 * TEST_SCREENSHOTS names a folder, it also saves `<name>.<phone|desktop>.<light|dark>.png` there.
 */
export async function checkPage(page: Page, name: string): Promise<void> {
  const size = page.viewportSize() ?? DESKTOP;
  const folder = process.env.TEST_SCREENSHOTS;
  if (folder) await takeScreenshots(page, folder, name);

  await page.setViewportSize(PHONE);
  expect.soft(await cutOffTexts(page), `${name} on a phone`).toEqual([]);
  if ((await page.locator('html').getAttribute('lang')) === 'en') {
    expect.soft(await cutOffWhenLonger(page), `${name} on a phone, a third longer`).toEqual([]);
  }
  await page.setViewportSize(size);
  expect.soft(await violations(page), `axe on ${name}`).toEqual([]);
  expect.soft(await keyboardFaults(page), `the keyboard on ${name}`).toEqual([]);
}
