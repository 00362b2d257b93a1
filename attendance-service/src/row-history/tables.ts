export type Owner = 'person' | 'site' | 'schedule';

export interface TrackedTable {
  name: string;
  /** What a finding calls a row. */
  noun: string;
  /** What the first column of the key names, if it is one of these. */
  owner?: Owner;
  /** Columns that identify a row, and begin an index. Stored history depends on them. */
  key: string[];
}

const table = (name: string, noun: string, key: string, owner?: Owner): TrackedTable => ({
  name,
  noun,
  owner,
  key: key.split(' '),
});

export const PEOPLE = table('people', 'directory entry', 'id', 'person');

/**
 * The tables whose every change goes into the row history. Each has the trigger `capture_change`.
 * A migration may add a nullable column to one, but may not rewrite its rows.
 */
export const TRACKED_TABLES = [
  table('sites', 'site', 'key', 'site'),
  table('site_rules', 'version of the rules', 'site_key valid_from', 'site'),
  table('holidays', 'holiday', 'site_key date', 'site'),
  table('periods', 'approval and lock', 'site_key month', 'site'),
  table('schedules', 'schedule', 'id', 'schedule'),
  table('schedule_versions', 'version of the hours', 'schedule_id valid_from', 'schedule'),
  PEOPLE,
  table('placements', 'placement', 'person_id valid_from', 'person'),
  table('schedule_assignments', 'schedule assignment', 'person_id valid_from', 'person'),
  table('requests', 'request', 'person_id id', 'person'),
  table('accepted_exceptions', 'accepted exception', 'person_id date flag', 'person'),
  table('balance_entries', 'balance entry', 'person_id id', 'person'),
  table('past_changes', 'note of a later change', 'person_id month', 'person'),
  table('frozen_sheets', 'locked timesheet', 'person_id month site_key', 'person'),
  table('punch_imports', 'import', 'id'),
  table('punch_import_parts', 'part', 'import_id person_id'),
  // No chain of seals can show that its end is missing.
  table('seals', 'stored copy of seal', 'number'),
  table('seal_recipients', 'recipient of seals', 'id'),
];

export const findTable = (name: string): TrackedTable | undefined =>
  TRACKED_TABLES.find((each) => each.name === name);
