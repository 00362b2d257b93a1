import { format } from 'prettier';
import { expect, it } from 'vitest';
import { z } from 'zod';
import { environmentSchema } from './index.ts';

const INTRODUCTION = `# Settings

<!-- Generated from packages/service-kit/src/config/environment.ts. To update it:
     npx vitest run packages/service-kit/src/config -u -->

Every setting is an environment variable. An empty one counts as not set, and a trial needs none.
Numbers are whole. A bad value stops the start, and the message names the setting.
The three URLs default to \`http://localhost\` and each service's port.
[Production](production.md#what-production-refuses) says which settings it requires.
`;

function takenBy(schema) {
  const json = z.toJSONSchema(schema, { io: 'input' });
  if (json.enum) return json.enum.map((value) => `\`${value}\``).join(', ');
  if (json.type !== 'integer') return json.takes;
  return `${json.minimum} to ${json.maximum}`;
}

it('keeps docs/settings.md current', async () => {
  const rows = Object.entries(environmentSchema.shape).map(([name, schema]) => {
    expect(schema.description, name).toBeTruthy();
    expect(takenBy(schema), name).toBeTruthy();
    const byDefault = String(schema.parse(undefined) ?? '');
    return `| \`${name}\` | ${takenBy(schema)} | ${byDefault && `\`${byDefault}\``} | ${schema.description} |`;
  });
  const page = [
    INTRODUCTION,
    '| Setting | Takes | Default | Meaning |',
    '| - | - | - | - |',
    ...rows,
  ];
  const text = await format(page.join('\n'), { parser: 'markdown' });
  await expect(text).toMatchFileSnapshot('../../../../docs/settings.md');
});
