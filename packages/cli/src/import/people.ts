import type { Identity, Item } from '@muster/api-client';
import { loadConfig } from '../config.ts';
import { Failure } from '../failure.ts';
import { connectOperator } from '../operator/client.ts';
import { syncDirectory } from '../operator/directory.ts';
import { noteUnknownSite, noteUnknownSites } from '../operator/sites.ts';
import { FileRefused, printIgnoredColumns, printNotes, sendFile, type Flags } from './send-file.ts';

type Report = Item<Identity, '/operator/imports/people', 'post'>;
type PeopleFlags = Flags & { site?: string; skipRefused?: boolean; invite?: boolean };

function printPreview(people: Report['people']): void {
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

export async function importPeople(file: string, { json, ...flags }: PeopleFlags): Promise<void> {
  const operator = await connectOperator(loadConfig());
  const sending = sendFile<Report>(file, (upload) =>
    operator.idp.upload('/operator/imports/people', { ...upload, query: flags }),
  );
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
  else if (flags.site !== undefined) await noteUnknownSite(operator, flags.site);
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
