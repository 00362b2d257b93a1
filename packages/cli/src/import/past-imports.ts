import type { Attendance, Item } from '@muster/api-client';
import { loadConfig } from '../config.ts';
import { Failure } from '../failure.ts';
import { connectOperator } from '../operator/client.ts';
import { count } from '../plural.ts';
import { printable } from '../printable.ts';
import { reportOf, WITH_PROGRESS } from './send-file.ts';

type PastImport = Item<Attendance, '/operator/imports/punches'>;
type Withdrawal = Item<Attendance, '/operator/imports/punches/{id}/withdraw', 'post'>;

const punches = (number: number): string =>
  `${number.toLocaleString('en')} ${number === 1 ? 'punch' : 'punches'}`;

function describe(past: PastImport): string {
  const { id, importedAt, fileName, importedByName, from, to, state, withdrawn } = past;
  const states = {
    imported: [],
    unfinished: 'cut off, or still running',
    withdrawing: `${withdrawn} withdrawn so far`,
    withdrawn: `${withdrawn} withdrawn`,
  };
  const when = `${new Date(importedAt).toISOString().slice(0, 16).replace('T', ' ')} UTC`;
  const what = [`${punches(past.punches)} from ${from} to ${to}`, states[state]].flat().join(', ');
  return `${id}  ${when}  ${fileName ?? 'A file'} by ${importedByName ?? 'the command line'}: ${what}`;
}

export async function listImports({ json }: { json?: boolean }): Promise<void> {
  const { attendance } = await connectOperator(loadConfig());
  const imports = await attendance.all('/operator/imports/punches');
  if (json) console.log(JSON.stringify(imports));
  else if (imports.length === 0) console.log('No punches have been imported.');
  else for (const past of imports) console.log(printable(describe(past)));
}

export async function withdrawImport(
  id: string,
  { json, ...body }: { json?: boolean; reason?: string; dryRun?: boolean },
): Promise<void> {
  if (!/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(id)) {
    throw new Failure("That is not an import's id. `muster import list` shows them.");
  }
  const { attendance } = await connectOperator(loadConfig());
  const call = { params: { id }, body, headers: WITH_PROGRESS };
  const result = await reportOf<Withdrawal>(
    await attendance.upload('/operator/imports/punches/{id}/withdraw', call),
    'Run the command again: it goes on where it stopped.',
  );
  const { saved, withdrawn, shiftCount, kept, notes } = result;
  for (const { employeeNumber, name, date, message } of notes) {
    console.error(
      printable(`${employeeNumber ?? ''} ${name}, the shift of ${date}: ${message}`.trim()),
    );
  }
  const what = `${punches(withdrawn)} in ${count(shiftCount, 'shift')}`;
  const rest = kept > 0 ? ` Left on record: ${count(kept, 'shift')}.` : '';
  const summary = `${saved ? 'Withdrew' : 'Dry run: would withdraw'} ${what}.${rest}`;
  console.log(json ? JSON.stringify(result) : summary);
}
