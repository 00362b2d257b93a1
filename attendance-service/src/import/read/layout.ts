import type { Message } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { parseDateTime } from '@muster/tables/dates';
import { headerKey, readTable } from '@muster/tables/read';
import type { Layout, ReadOptions, Source, Table, UnreadColumn } from '@muster/tables/read';
import { withLabels } from '@muster/tables/upload';
import { isCode, kindOfWord } from './direction-words.ts';
import { HEADERS, LABELS, SHIFT_FIELDS, TOTALS, type PunchField } from './headers.ts';

export const CLOCK_LOG = 'attlog';

/** A ZKTeco log: number, time, device, state, how the person was recognised, work code. */
const clockLog: Layout<PunchField>['headerless'] = {
  format: CLOCK_LOG,
  fields: ['employeeNumber', 'time', null, 'direction'],
  fits: ([number = '', time = '', , state = '']) =>
    /^[\w.]+$/.test(number) && isCode(state) && hasDateAndTime(time),
};

const hasDateAndTime = (text: string): boolean =>
  Boolean(parseDateTime(text, 'dmy') ?? parseDateTime(text, 'mdy'));

const BREAK =
  /break|pau[sz]|lunch|meal|mittag|descanso|comida|almuerzo|istirahat|repas|dejeuner|deduct|abzug|^(unpaid|unbezahlt|rest)(min|time|period|h|zeit|std|$)/;
const STATE =
  /state|status|type|inout|direction|richtung|void|delete|cancel|storn|approv|valid|sentido|anulad|batal|^(estado|tipo|jenis|tipe)$/;
const NOT_OF_A_PUNCH =
  /verif|device|terminal|reader|employ|card|shift|day|pay|name|by$|karyawan|pegawai/;
/** Times that follow from the punches, or from the roster. */
const DERIVED =
  /total|sum|hours|hrs|duration|dauer|stunden|work(ed|time)|arbeitszeit|atttime|late|early|overtime|^ot|saldo|balance|^ist|soll|duty|sched|plan|timetable|^shift$|creat|updat|upload|sync|horas(?!alida)|duracion|retraso|previst|horario|durasi|jumlah|jml|jamkerja|jadwal|terlambat|cepat|^lembur$/;
const TIME_OR_DATE = /\d:\d\d|\d[./-]\d\d?[./-]\d/;

function mayMatter(
  { header, name: column, values, fits }: UnreadColumn<PunchField>,
  alternate: boolean,
): Message | undefined {
  const key = headerKey(header);
  const isMostly = (test: (value: string) => unknown): boolean =>
    values.filter(test).length * 2 > values.length;
  if (BREAK.test(key)) return msg`Column ${column} looks like a break, but would not be read.`;
  if (/timezone|zeitzone|zonahoraria|zonawaktu|offset|^tz$/.test(key))
    return msg`Column ${column} looks like a time zone, but would not be read.`;
  if (
    fits === 'date' ||
    fits === 'endDate' ||
    /^(end|out|to|bis)(date|datum)|date(out|to)/.test(key)
  ) {
    return isMostly((value) => TIME_OR_DATE.test(value))
      ? msg`Column ${column} looks like a date, but would not be read.`
      : undefined;
  }
  const isDerived = DERIVED.test(key) && !/^(ot|overtime)(in|out|start|end)/.test(key);
  const isTime = !isDerived && isMostly((value) => /\d:\d\d/.test(value));
  if (
    isTime ||
    /^(clock|check|time|punch)?(in|out)\d?$|^(kommen|gehen|entrada|salida|masuk|pulang)\d?$/.test(
      key,
    )
  ) {
    return msg`Column ${column} looks like a time, but would not be read.`;
  }
  const isState = fits === 'direction' || (STATE.test(key) && !NOT_OF_A_PUNCH.test(key));
  return !alternate && (isState || isMostly(kindOfWord))
    ? msg`Column ${column} looks like a direction or a state, but would not be read.`
    : undefined;
}

function punchLayout(fields: typeof HEADERS, alternate: boolean): Layout<PunchField> {
  return {
    fields,
    lacks(found) {
      if (!found.has('employeeNumber')) return msg`Found no column for the employee number.`;
      if (found.has('in') && found.has('out')) return undefined;
      if (found.has('time')) return undefined;
      if (!found.has('date')) return msg`Found no column for the time.`;
      return alternate || found.has('direction')
        ? undefined
        : msg`Found no column for the time, or the direction.`;
    },
    askIfTwoFit: {
      employeeNumber: (one, other) =>
        msg`Columns ${one} and ${other} could each be the employee number, and they differ. Say which it is.`,
    },
    mayMatter: (column) => mayMatter(column, alternate),
    headerless: clockLog,
    limit: { rows: 1_000_000, refusal: msg`The file has more than 1,000,000 punches. Split it.` },
  };
}

export const hasField = ({ columns }: Source, name: PunchField): boolean =>
  columns.some(({ field }) => field === name);

export const isShiftSheet = (source: Source): boolean =>
  hasField(source, 'in') && hasField(source, 'out');

/** The headers that fit a table, where a first look took some for what they cannot be in it. */
function headersFor(source: Source, usual: typeof HEADERS): typeof HEADERS | undefined {
  const unused = isShiftSheet(source) ? (['direction'] as const) : SHIFT_FIELDS;
  const changes: Partial<typeof HEADERS> = {};
  // As unread columns, they raise a question.
  if (unused.some((field) => hasField(source, field))) {
    for (const field of unused) changes[field] = [];
  }
  // Beside a column of numbers, "Employee" holds the name.
  if (source.columns.some(({ header, field }) => !field && headerKey(header) === 'employee')) {
    changes.employeeNumber = usual.employeeNumber.filter((header) => header !== 'employee');
    changes.name = [...usual.name, 'employee'];
  }
  // Beside "Apellidos", "Nombre" holds the given name.
  const isNombre = source.columns.some(({ header }) => headerKey(header) === 'nombre');
  if (isNombre && hasField(source, 'familyName')) {
    changes.name = (changes.name ?? usual.name).filter((header) => header !== 'nombre');
    changes.givenName = [...usual.givenName, 'nombre'];
  }
  const unread = source.columns.flatMap(({ header, field }) => (field ? [] : headerKey(header)));
  const total = TOTALS.find((name) => unread.filter((key) => key === headerKey(name)).length === 1);
  if (total && isShiftSheet(source)) changes.total = [total];
  return Object.keys(changes).length > 0 ? { ...usual, ...changes } : undefined;
}

export async function readPunchTable(
  file: Buffer,
  options: ReadOptions,
  alternate: boolean,
): Promise<Table<PunchField>> {
  const usual = withLabels(HEADERS, LABELS);
  const table = await readTable(file, punchLayout(usual, alternate), options);
  const headers = headersFor(table.source, usual);
  return headers ? readTable(file, punchLayout(headers, alternate), options) : table;
}
