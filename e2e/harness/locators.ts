// Locators by role and exact accessible name.
import type { Locator, Page } from '@playwright/test';

type Find = (scope: Page | Locator, name: string | RegExp) => Locator;

export const button: Find = (scope, name) => scope.getByRole('button', { name, exact: true });

export const heading: Find = (scope, name) => scope.getByRole('heading', { name, exact: true });

export const field: Find = (scope, label) => scope.getByLabel(label, { exact: true });

/** Only one of the two navigations, for phones and for desktops, is visible. */
export const link: Find = (scope, name) =>
  scope.getByRole('link', { name, exact: true }).filter({ visible: true });
