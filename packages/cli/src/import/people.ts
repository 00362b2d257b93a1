import type { Source } from '@muster/tables/read';
import type { RowNote } from '@muster/tables/upload';
import { loadConfig } from '../config.ts';
import { Failure } from '../failure.ts';
import { connectOperator } from '../operator/client.ts';
import { syncDirectory } from '../operator/directory.ts';
import { noteUnknownSite, noteUnknownSites } from '../operator/sites.ts';
import { FileRefused, printIgnoredColumns, printNotes, sendFile, type Flags } from './send-file.ts';

interface Outcome {
  row: number;
  action: 'create' | 'update' | 'unchanged';
  email: string;
  username: string;
  name: string;
  employeeNumber: string | null;
  active: boolean;
  changes: { field: string; to: string }[];
  credentials: string[];
}

interface Report extends Record<'created' | 'updated' | 'unchanged' | 'invited', number> {
  source: Source;
  saved: boolean;
  people: Outcome[];
  errors: RowNote[];
  warnings: RowNote[];
}

function printPreview(people: Outcome[]): void {
  for (const { row, action, name, email, active, changes, credentials } of people) {
    if (action === 'unchanged') continue;
    const details = [
      ...(action === 'create' && !active ? ['inactive'] : []),
      ...changes.map(({ field, to }) => `${field} to ${JSON.stringify(to)}`),
      ...credentials.map((credential) => `with ${credential}`),
    ];
    console.log([`Row ${row}: ${action} ${name} <${email}>`, ...details].join(', '));
  }
}

function summaryOf(
  { saved, created, updated, unchanged, invited, errors }: Report,
  dryRun: boolean,
): string {
  const rest = `${unchanged} unchanged, ${errors.length} refused`;
  if (dryRun) return `Dry run: ${created} to create, ${updated} to update, ${rest}.`;
  const invitations = invited ? `, ${invited} invited` : '';
  if (saved) return `${created} created, ${updated} updated, ${rest}${invitations}.`;
  return 'Nothing was imported. Mend the rows above, or leave them out with --skip-refused.';
}

export async function importPeople(file: string, { json, ...flags }: Flags): Promise<void> {
  const operator = await connectOperator(loadConfig());
  const sending = sendFile<Report>(operator.idp, '/operator/imports/people', file, flags);
  const report = await sending.catch((error: unknown) => {
    if (json && error instanceof Failure) {
      const row = error instanceof FileRefused ? error.row : null;
      console.log(JSON.stringify({ people: [], errors: [{ row, message: error.message }] }));
    }
    throw error;
  });
  const { errors } = report;
  if (report.saved) await syncDirectory(operator);

  printIgnoredColumns(report.source);
  printNotes(report.warnings, 'Note: ');
  printNotes(errors);
  if (report.saved) await noteUnknownSites(operator);
  else if (typeof flags.site === 'string') await noteUnknownSite(operator, flags.site);
  const summary = summaryOf(report, Boolean(flags.dryRun));
  if (json) {
    const people = report.people.map(({ email, username, name, employeeNumber, active }) => ({
      email,
      username,
      name,
      employeeNumber,
      active,
    }));
    console.log(JSON.stringify({ people, errors }));
    if (errors.length > 0) console.error(summary);
  } else {
    if (flags.dryRun) printPreview(report.people);
    console.log(summary);
  }
  if (errors.length > 0 && !flags.skipRefused) process.exitCode = 1;
}
