export const names = (list: string): string[] => list.split(/,\s*/);

const breakHeaders = (words: string, ends: string): string[] =>
  names(words).flatMap((word) =>
    names(ends).flatMap((end) => [`${word} ${end}`, `${end} ${word}`]),
  );

const [BREAK, LUNCH] = ['break, break 1, Pause, Pausen', 'lunch, meal, Mittag, Mittagspause'];
const [STARTS, ENDS] = ['start, out, begin, from, Beginn, Anfang, von', 'end, in, to, Ende, bis'];
const ANY_BREAK = `${BREAK}, ${LUNCH}, breaks, unpaid break, lunch break, meal break, Pausenzeit,
  pausa, descanso, pauze`;

/** Each field's usual headers, the surest first. */
export const HEADERS = {
  employeeNumber: names(`employee number, employee no, employee nr, employee id, emp no, emp id,
    emp code, employee code, staff number, staff no, staff id, personnel number, personnel no,
    Personalnummer, Personalnr, Pers Nr, Mitarbeiternummer, matricule, número de empleado,
    personeelsnummer, badge number, badge id, badge, AC-No, enroll number, enroll no, enroll id,
    EnNo, user id, person id, employee, number, id`),
  time: names(`time, timestamp, date time, date and time, punch time, check time, clock time,
    log time, Zeitpunkt, Zeitstempel, Uhrzeit, Zeit, heure, hora, tijd`),
  date: names(`start date, in date, date in, clock in date, Startdatum, date, punch date,
    work date, log date, Datum, fecha, day, Tag`),
  direction: names(`direction, in/out, IOMd, in/out mode, punch type, punch state, check type,
    log type, Richtung, Kommen/Gehen, Buchungsart, Buchung, sens, kind, event, action, type, state,
    status`),
  in: names(`in, in 1, check in, clock in, time in, in time, start time, start, Kommen, Kommen 1,
    Beginn, entrée, entrada`),
  out: names(`out, out 1, check out, clock out, time out, out time, end time, end, Gehen, Gehen 1,
    Ende, sortie, salida`),
  name: names(`name, full name, employee name, emp name, staff name, person name, Mitarbeiter,
    Mitarbeitername, nom, nombre, naam`),
  givenName: names('first name, given name, Vorname, prénom, voornaam'),
  familyName: names('last name, family name, surname, Nachname, apellido, apellidos, achternaam'),
  endDate: names('end date, out date, date out, clock out date, Enddatum'),
  secondIn: names('in 2, check in 2, clock in 2, time in 2, start 2, Kommen 2'),
  secondOut: names('out 2, check out 2, clock out 2, time out 2, end 2, Gehen 2'),
  breakStart: breakHeaders(BREAK, STARTS),
  breakEnd: breakHeaders(BREAK, ENDS),
  lunchStart: breakHeaders(`${LUNCH}, break 2`, STARTS),
  lunchEnd: breakHeaders(`${LUNCH}, break 2`, ENDS),
  breakMinutes: breakHeaders(ANY_BREAK, 'min, mins, minutes, Minuten, in min'),
  breakHours: breakHeaders(ANY_BREAK, 'h, hr, hrs, hours, Std, Stunden'),
  breakLength: [
    ...names(`${ANY_BREAK}, Pausendauer`),
    ...breakHeaders(ANY_BREAK, 'time, duration, length, total, hh:mm, Dauer'),
  ],
  total: [] as string[],
};

/** A total only checks the times, so it is looked for last, and two of them are no question. */
export const TOTALS =
  names(`total hours, hours worked, worked hours, paid hours, hours, total, duration, work time,
    Arbeitszeit, Stunden, Dauer, Ist`);

export type PunchField = keyof typeof HEADERS;
export type Values = Partial<Record<PunchField, string>>;

export const BREAK_LENGTHS = ['breakMinutes', 'breakHours', 'breakLength'] as const;
export const BREAK_TIMES = [
  ['breakStart', 'breakEnd'],
  ['lunchStart', 'lunchEnd'],
] as const;

/** These mean something only beside a check-in and a check-out. */
export const SHIFT_FIELDS: PunchField[] = [
  'endDate',
  'secondIn',
  'secondOut',
  'total',
  ...BREAK_TIMES.flat(),
  ...BREAK_LENGTHS,
];
