import { basename } from 'node:path';
import type { Attendance, Item, Unchecked } from '@muster/api-client';
import { loadConfig } from '../config.ts';
import { connectOperator } from '../operator/client.ts';
import { count } from '../plural.ts';
import { printable } from '../printable.ts';
import { printIgnoredColumns, printNotes, sendFile, type Flags } from './send-file.ts';

const SHIFTS_SHOWN = 20;

type Report = Item<Attendance, '/operator/imports/punches', 'post'>;

interface PunchFlags extends Flags {
  site?: string;
  dateOrder?: Unchecked;
  repeatedHour?: Unchecked;
  directions?: Unchecked;
  alternate?: boolean;
}

function hours(minutes: number): string {
  const length = Math.abs(minutes);
  return `${minutes < 0 ? '-' : ''}${Math.floor(length / 60)}:${String(length % 60).padStart(2, '0')} h`;
}

function printPreview({ shifts, people, personCount }: Report): void {
  if (shifts.length === 0) return;
  console.log("Some of the shifts, each in its site's time:");
  for (const { employeeNumber, name, inAt, outAt, timeZone } of shifts.slice(0, SHIFTS_SHOWN)) {
    // Swedish writes dates and times in ISO order.
    const local = (at: string): string => new Date(at).toLocaleString('sv', { timeZone });
    const end = outAt ? `to ${local(outAt)}` : 'with no check-out';
    console.log(printable(`  ${employeeNumber} ${name}: ${local(inAt)} ${end}`));
  }
  console.log('What each timesheet would gain:');
  for (const { employeeNumber, name, workedMinutes, shiftCount, from, to, sites } of people) {
    const gain = `${hours(workedMinutes)} in ${count(shiftCount, 'shift')}`;
    console.log(
      printable(
        `  ${employeeNumber} ${name}: ${gain}, ${from} to ${to}, at ${sites.join(' and ')}`,
      ),
    );
  }
  if (personCount > people.length) console.log(`  and ${personCount - people.length} more people.`);
}

function printFindings(report: Report, { repeatedHour }: PunchFlags): void {
  const { errors, refused, warnings, warningCount } = report;
  printIgnoredColumns(report.source);
  for (const note of report.notes) console.error(printable(`Note: ${note}`));
  printNotes(errors);
  if (refused > errors.length) console.error(`${refused - errors.length} more are refused.`);
  if (report.repeated > 0 && !repeatedHour) {
    console.error('For the times that occur twice, use --repeated-hour first or second.');
  }
  for (const { row, employeeNumber, name, message } of warnings) {
    console.error(printable(`Warning: Row ${row}, ${employeeNumber} ${name}: ${message}`));
  }
  if (warningCount > warnings.length)
    console.error(`${warningCount - warnings.length} more warnings.`);
}

function printSummary(report: Report): void {
  const { saved, added, duplicates, merged, unfinished, refused, warningCount, importId } = report;
  if (!saved) printPreview(report);
  const first = saved ? `${added} added` : `Dry run: ${added} to add`;
  console.log(
    `${first}, ${duplicates} already on record, ${merged} merged as double taps, ${refused} refused.`,
  );
  if (unfinished > 0) console.log(`Shifts with no check-out: ${unfinished}.`);
  if (added > 0)
    console.log(`Hours: ${hours(report.workedMinutes)}, with ${count(warningCount, 'warning')}.`);
  if (importId) console.log(`To undo it: muster import withdraw ${importId}`);
}

export async function importPunches(file: string, { json, ...flags }: PunchFlags): Promise<void> {
  const { attendance } = await connectOperator(loadConfig());
  const query = { ...flags, fileName: basename(file) };
  const report = await sendFile<Report>(file, (upload) =>
    attendance.upload('/operator/imports/punches', { ...upload, query }),
  );
  printFindings(report, flags);
  const { added, duplicates, merged, unfinished, refused, errors } = report;
  if (json) {
    const { importId, workedMinutes, people, notes, warningCount, warnings } = report;
    const counts = { added, duplicates, merged, unfinished, refused };
    console.log(
      JSON.stringify({
        ...counts,
        errors,
        importId,
        workedMinutes,
        people,
        notes,
        warningCount,
        warnings,
      }),
    );
  } else printSummary(report);
  // A clock's log nearly always has a stray row, so only a file of nothing else is a failure.
  if (added + duplicates === 0) process.exitCode = 1;
}
