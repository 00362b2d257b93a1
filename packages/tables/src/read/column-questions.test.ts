import { verbatim } from '@muster/i18n';
import { expect, test } from 'vitest';
import { readTable } from './index.ts';

const layout = {
  fields: { number: ['number', 'badge'], pause: ['pause'] },
  lacks: (found) => (found.has('number') ? undefined : verbatim('Found no column for the number.')),
  askIfTwoFit: {
    number: (one, other) => verbatim(`Columns ${one} and ${other} could each be the number.`),
  },
  mayMatter: ({ header, name }) =>
    /lunch/i.test(header) ? verbatim(`Column ${name} looks like a break.`) : undefined,
  limit: { rows: 1000, refusal: verbatim('The file has more than 1000 rows.') },
};

async function read(file, ...map) {
  const table = await readTable(Buffer.from(file), layout, { map });
  const values = [];
  for await (const batch of table.batches()) values.push(...batch.map((each) => each.values));
  return values;
}

test('an unread column that may matter is a question until it is mapped', async () => {
  const file = 'Number,Lunch,Note\n1,30,x';
  const error = await read(file).catch((each) => each);
  expect(error.message).toContain('Column 2 ("Lunch") looks like a break');
  expect(error.details.source.columns.map((c) => c.inDoubt)).toEqual([undefined, true, undefined]);
  expect(await read(file, 'Lunch=pause')).toEqual([{ number: '1', pause: '30' }]);
  expect(await read(file, 'Lunch=')).toEqual([{ number: '1' }]);
  await expect(read(file, 'Note=')).rejects.toThrow('looks like a break');
});

test('two columns that fit one field and differ are a question', async () => {
  const file = 'Badge,Number\n7,8';
  await expect(read(file)).rejects.toThrow(
    'Columns 1 ("Badge") and 2 ("Number") could each be the number',
  );
  expect(await read(file, 'Badge=number')).toEqual([{ number: '7' }]);
  expect(await read(file, 'Number=number')).toEqual([{ number: '8' }]);
  expect(await read(file, 'Number=')).toEqual([{ number: '7' }]);
});

test('nothing is asked until a row, however far down, would lose something', async () => {
  const file = `Number,Badge,Lunch\n${'1,1,\n2,,\n'.repeat(200)}`;
  expect(await read(file)).toHaveLength(400);
  await expect(read(`${file}3,4,`)).rejects.toThrow('could each be the number');
  await expect(read(`${file}3,3,30`)).rejects.toThrow('looks like a break');
});
