import { Command, InvalidArgumentError, Option } from 'commander';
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
  .requiredOption('--site <key>', 'the site, in whose time zone local times are read')
  .addOption(choice('--date-order <order>', 'for dates such as 03/04/2026', ['dmy', 'mdy', 'ymd']))
  .addOption(
    choice('--repeated-hour <which>', 'for local times that occur twice', ['first', 'second']),
  )
  .option('--alternate', "ignore directions: each person's punches are in and out by turns")
  .action(importPunches);

export const importCommand = new Command('import')
  .description('bring in people or punches from a file')
  .addCommand(people)
  .addCommand(punches);
