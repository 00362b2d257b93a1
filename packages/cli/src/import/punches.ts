import type { Attendance, Item, Unchecked } from '@muster/api-client';
import { loadConfig } from '../config.ts';
import { connectOperator } from '../operator/client.ts';
import { printIgnoredColumns, printNotes, sendFile, type Flags } from './send-file.ts';

const SHIFTS_SHOWN = 20;

type Report = Item<Attendance, '/operator/imports/punches', 'post'>;

interface PunchFlags extends Flags {
  site: string;
  dateOrder?: Unchecked;
  repeatedHour?: Unchecked;
  alternate?: boolean;
}

function printPreview({ shifts, timeZone }: Report): void {
  // Swedish writes dates and times in ISO order.
  const local = (at: string): string => new Date(at).toLocaleString('sv', { timeZone });
  if (shifts.length > 0) console.log(`Some of the shifts, in ${timeZone}:`);
  for (const { employeeNumber, name, inAt, outAt } of shifts.slice(0, SHIFTS_SHOWN)) {
    const end = outAt ? `to ${local(outAt)}` : 'with no check-out';
    console.log(`  ${employeeNumber} ${name}: ${local(inAt)} ${end}`);
  }
}

export async function importPunches(file: string, { json, ...flags }: PunchFlags): Promise<void> {
  const { attendance } = await connectOperator(loadConfig());
  const report = await sendFile<Report>(file, (upload) =>
    attendance.upload('/operator/imports/punches', { ...upload, query: flags }),
  );
  const { added, duplicates, merged, unfinished, refused, errors } = report;

  printIgnoredColumns(report.source);
  printNotes(errors);
  if (refused > errors.length) console.error(`${refused - errors.length} more are refused.`);
  if (report.repeated > 0 && !flags.repeatedHour) {
    console.error('For the times that occur twice, use --repeated-hour first or second.');
  }
  if (json) {
    console.log(JSON.stringify({ added, duplicates, merged, unfinished, refused, errors }));
  } else {
    if (flags.dryRun) printPreview(report);
    const first = flags.dryRun ? `Dry run: ${added} to add` : `${added} added`;
    console.log(
      `${first}, ${duplicates} already on record, ${merged} merged as double taps, ${refused} refused.`,
    );
    if (unfinished > 0) console.log(`Shifts with no check-out: ${unfinished}.`);
  }
  // A clock's log nearly always has a stray row, so only a file of nothing else is a failure.
  if (added + duplicates === 0) process.exitCode = 1;
}
