import { Command, InvalidArgumentError, Option } from 'commander';
import { listImports, withdrawImport } from '../import/past-imports.ts';
import { importPeople } from '../import/people.ts';
import { importPunches } from '../import/punches.ts';

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

function rowNumber(text: string): string {
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= 200) return text;
  throw new InvalidArgumentError('Give a number from 1 to 200.');
}

const choice = (flags: string, help: string, choices: string[]): Option =>
  new Option(flags, help).choices(choices);

function fileCommand(name: string, formats: string): Command {
  return new Command(name)
    .argument('<file>', formats)
    .option('--dry-run', 'show what would happen, and change nothing')
    .option('--json', 'print the result as JSON')
    .option('--map <header=field>', 'say what a column holds; "header=" ignores it', collect)
    .option('--header-row <number>', 'the row that holds the headers', rowNumber)
    .option('--sheet <name>', 'the sheet of a workbook to read')
    .option('--encoding <name>', 'of a file that is not Unicode, where the guess is wrong');
}

const people = fileCommand('people', "CSV, TSV, XLSX or Keycloak's JSON export or its folder")
  .argument('[more...]', "further files of Keycloak's export")
  .description('create and update the people in a file')
  .option('--site <key>', 'the site of everyone who would have none')
  .option('--skip-refused', 'import the other rows when some are refused')
  .option('--invite', 'mail an invitation to each new person who has no password')
  .action(importPeople);

const punches = fileCommand('punches', "CSV, TSV, XLSX or a ZKTeco clock's attlog")
  .description('add the punches in a file to the record')
  .option('--site <key>', 'the site of people who have none; others are booked at their own')
  .addOption(choice('--date-order <order>', 'for dates such as 03/04/2026', ['dmy', 'mdy', 'ymd']))
  .addOption(
    choice('--repeated-hour <which>', 'for local times that occur twice', ['first', 'second']),
  )
  .option('--alternate', "ignore directions, and pair each person's punches by schedule and length")
  .addOption(
    choice('--directions <how>', 'where the directions leave a doubt', [
      'as-written',
      '0-is-in',
      '1-is-in',
    ]),
  )
  .action(importPunches);

const list = new Command('list')
  .description('show the past imports of punches, newest first')
  .option('--json', 'print the result as JSON')
  .action(listImports);

const withdraw = new Command('withdraw')
  .description('take back the punches of an import, so that the right file can go in')
  .argument('<id>', 'as `muster import list` shows it')
  .option('--reason <text>', 'shown with each shift, and in the audit log')
  .option('--dry-run', 'show what would happen, and change nothing')
  .option('--json', 'print the result as JSON')
  .action(withdrawImport);

export const importCommand = new Command('import')
  .description('bring in people or punches from a file, or withdraw an import')
  .addCommand(people)
  .addCommand(punches)
  .addCommand(list)
  .addCommand(withdraw);
