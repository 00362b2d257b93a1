import { ESLint } from 'eslint';
import { expect, it } from 'vitest';
import { root } from '../workspace.js';

const eslint = new ESLint({ cwd: root });

async function messageFaults(code, filePath = 'portal/app/routes/sample.tsx') {
  const [{ messages }] = await eslint.lintText(code, { filePath });
  return messages.filter(({ ruleId }) => /^(lingui|no-restricted)/.test(ruleId ?? 'lingui'));
}

it.each([
  '<p>Nothing is waiting.</p>',
  '<p>{count} days</p>',
  '<p>{late ? "late" : null}</p>',
  '<input placeholder="search" />',
  '<Field label="Name" />',
  'const hint = `Ask ${name} to decide`;',
  'import { t } from "@lingui/core/macro";',
])('refuses %s in a page', async (code) => {
  expect(await messageFaults(code)).not.toEqual([]);
  expect(await messageFaults(code, 'idp/src/journeys/sample.tsx')).not.toEqual([]);
});

it.each([
  '<p className="text-sm font-medium"><Trans>Ask <a href="/people">{name}</a>.</Trans></p>',
  '<Field name="site" label={t`Site`} />',
  'throw new Error("Only a page has a viewer.");',
])('takes %s', async (code) => {
  expect(await messageFaults(code)).toEqual([]);
});
