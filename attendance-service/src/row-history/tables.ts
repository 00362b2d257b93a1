import type { Message } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';

export type Owner = 'person' | 'site' | 'schedule';

export interface TrackedTable {
  name: string;
  /** What a finding calls a row, from the first column of its key and the others. */
  label(first: Message, rest: string): Message;
  /** What the first column of the key names, if it is one of these. */
  owner?: Owner;
  /** Columns that identify a row, and begin an index. Stored history depends on them. */
  key: string[];
}

const table = (
  name: string,
  label: TrackedTable['label'],
  key: string,
  owner?: Owner,
): TrackedTable => ({
  name,
  label,
  owner,
  key: key.split(' '),
});

export const PEOPLE = table(
  'people',
  (person) => msg`The directory entry of ${person}`,
  'id',
  'person',
);

/**
 * The tables whose every change goes into the row history. Each has the trigger `capture_change`.
 * A migration may add a nullable column to one, but may not rewrite its rows.
 */
export const TRACKED_TABLES = [
  table('sites', (site) => msg`The site ${site}`, 'key', 'site'),
  table(
    'site_rules',
    (site, day) => msg`The version of the rules ${day} of ${site}`,
    'site_key valid_from',
    'site',
  ),
  table('holidays', (site, day) => msg`The holiday ${day} of ${site}`, 'site_key date', 'site'),
  table(
    'periods',
    (site, month) => msg`The approval and lock ${month} of ${site}`,
    'site_key month',
    'site',
  ),
  table('schedules', (schedule) => msg`The schedule ${schedule}`, 'id', 'schedule'),
  table(
    'schedule_versions',
    (schedule, day) => msg`The version of the hours ${day} of ${schedule}`,
    'schedule_id valid_from',
    'schedule',
  ),
  PEOPLE,
  table(
    'placements',
    (person, day) => msg`The placement ${day} of ${person}`,
    'person_id valid_from',
    'person',
  ),
  table(
    'schedule_assignments',
    (person, day) => msg`The schedule assignment ${day} of ${person}`,
    'person_id valid_from',
    'person',
  ),
  table(
    'requests',
    (person, key) => msg`The request ${key} of ${person}`,
    'person_id id',
    'person',
  ),
  table(
    'accepted_exceptions',
    (person, key) => msg`The accepted exception ${key} of ${person}`,
    'person_id date flag',
    'person',
  ),
  table(
    'balance_entries',
    (person, key) => msg`The balance entry ${key} of ${person}`,
    'person_id id',
    'person',
  ),
  table(
    'past_changes',
    (person, month) => msg`The note of a later change ${month} of ${person}`,
    'person_id month',
    'person',
  ),
  table(
    'frozen_sheets',
    (person, key) => msg`The locked timesheet ${key} of ${person}`,
    'person_id month site_key',
    'person',
  ),
  table('punch_imports', (id) => msg`The import ${id}`, 'id'),
  table('punch_import_parts', (id, key) => msg`The part ${key} of ${id}`, 'import_id person_id'),
  // No chain of seals can show that its end is missing.
  table('seals', (number) => msg`The stored copy of seal ${number}`, 'number'),
  table('seal_recipients', (id) => msg`The recipient of seals ${id}`, 'id'),
];

export const findTable = (name: string): TrackedTable | undefined =>
  TRACKED_TABLES.find((each) => each.name === name);
