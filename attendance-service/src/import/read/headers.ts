import { msg } from '@muster/i18n/macro';

export const names = (list: string): string[] => list.split(/,\s*/);

const breakHeaders = (words: string, ends: string): string[] =>
  names(words).flatMap((word) =>
    names(ends).flatMap((end) => [`${word} ${end}`, `${end} ${word}`]),
  );

const BREAK = 'break, break 1, Pause, Pausen, pausa, descanso, istirahat';
const LUNCH = 'lunch, meal, Mittag, Mittagspause, comida, almuerzo, makan siang';
const STARTS =
  'start, out, begin, from, Beginn, Anfang, von, inicio, inicio de, salida, mulai, keluar';
const ENDS = 'end, in, to, Ende, bis, fin, fin de, vuelta, entrada, selesai, kembali, masuk';
const ANY_BREAK = `${BREAK}, ${LUNCH}, breaks, unpaid break, lunch break, meal break, Pausenzeit, pauze`;

/** Each field's usual headers, the surest first. */
export const HEADERS = {
  employeeNumber: names(`employee number, employee no, employee nr, employee id, emp no, emp id,
    emp code, employee code, staff number, staff no, staff id, personnel number, personnel no,
    Personalnummer, Personalnr, Pers Nr, Mitarbeiternummer, matricule, número de empleado,
    personeelsnummer, badge number, badge id, badge, AC-No, enroll number, enroll no, enroll id,
    EnNo, user id, person id, employee, number, id, Personennummer, Pers Nummer, PNr, MA-Nr,
    Mitarbeiter-ID, Personal-ID, N.º de empleado, N.º empleado, N° de empleado, N° empleado,
    núm. de empleado, núm. empleado, nro. de empleado, nro. empleado, número empleado,
    código de empleado, código empleado, cód. empleado, ID de empleado, ID empleado,
    número de trabajador, N.º de trabajador, N.º trabajador, código de trabajador,
    código trabajador, número de personal, N.º de personal, matrícula, legajo, nomor karyawan,
    no. karyawan, nomor induk karyawan, no. induk karyawan, ID karyawan, kode karyawan,
    NIK karyawan, nomor pegawai, no. pegawai, nomor induk pegawai, ID pegawai, kode pegawai,
    nomor induk, no. induk, NIP, NIK, ID de usuario, no. ID, ID pengguna, no. absen`),
  time: names(`time, timestamp, date time, date and time, punch time, check time, clock time,
    log time, Zeitpunkt, Zeitstempel, Uhrzeit, Zeit, heure, hora, tijd, Datum/Uhrzeit,
    Datum und Uhrzeit, Buchungszeit, fecha y hora, fecha/hora, hora de fichaje, hora del fichaje,
    tanggal dan waktu, tanggal/waktu, tgl/waktu, tanggal/jam, waktu absen, jam absen, waktu scan,
    jam scan, jam, waktu`),
  date: names(`start date, in date, date in, clock in date, Startdatum, date, punch date,
    work date, log date, Datum, fecha, day, Tag, Buchungsdatum, Datum Kommen, fecha de entrada,
    fecha entrada, fecha de inicio, tanggal absen, tanggal scan, tanggal, tgl, día`),
  direction: names(`direction, in/out, IOMd, in/out mode, punch type, punch state, check type,
    log type, Richtung, Kommen/Gehen, Buchungsart, Buchung, sens, kind, event, action, type,
    state, status, Buchungstyp, Art, entrada/salida, E/S, tipo de fichaje, tipo de marcaje,
    sentido, movimiento, evento, tipo, masuk/pulang, masuk/keluar, jenis absen, tipe absen,
    status absen, jenis, tipe, estado`),
  in: names(`in, in 1, check in, clock in, time in, in time, start time, start, Kommen, Kommen 1,
    Beginn, entrée, entrada, Kommt, Arbeitsbeginn, hora de entrada, hora entrada, entrada 1,
    hora de inicio, hora inicio, inicio, scan masuk, absen masuk, jam masuk, waktu masuk,
    jam datang, masuk, masuk 1, datang`),
  out: names(`out, out 1, check out, clock out, time out, out time, end time, end, Gehen, Gehen 1,
    Ende, sortie, salida, Geht, Arbeitsende, hora de salida, hora salida, salida 1, hora de fin,
    hora fin, fin, scan pulang, scan keluar, absen pulang, absen keluar, jam pulang, jam keluar,
    waktu pulang, waktu keluar, pulang, pulang 1, keluar, keluar 1`),
  name: names(`name, full name, employee name, emp name, staff name, person name, Mitarbeiter,
    Mitarbeitername, nom, nombre, naam, nombre completo, nombre y apellidos, apellidos y nombre,
    nombre del empleado, nama lengkap, nama karyawan, nama pegawai, nama`),
  givenName: names(`first name, given name, Vorname, prénom, voornaam, nama depan`),
  familyName: names(`last name, family name, surname, Nachname, apellido, apellidos, achternaam,
    Familienname, primer apellido, nama belakang`),
  endDate: names(`end date, out date, date out, clock out date, Enddatum, fecha de salida,
    fecha salida, fecha de fin, fecha fin, tanggal pulang, tanggal keluar, tanggal selesai`),
  secondIn: names(`in 2, check in 2, clock in 2, time in 2, start 2, Kommen 2, Kommt 2, Beginn 2,
    entrada 2, hora entrada 2, masuk 2, jam masuk 2`),
  secondOut: names(`out 2, check out 2, clock out 2, time out 2, end 2, Gehen 2, Geht 2, Ende 2,
    salida 2, hora salida 2, pulang 2, keluar 2, jam pulang 2`),
  breakStart: breakHeaders(BREAK, STARTS),
  breakEnd: breakHeaders(BREAK, ENDS),
  lunchStart: breakHeaders(`${LUNCH}, break 2`, STARTS),
  lunchEnd: breakHeaders(`${LUNCH}, break 2`, ENDS),
  breakMinutes: breakHeaders(
    ANY_BREAK,
    'min, mins, minutes, Minuten, in min, minutos, minutos de, menit',
  ),
  breakHours: [
    ...breakHeaders(ANY_BREAK, 'h, hr, hrs, hours, Std, Stunden, horas, horas de'),
    'istirahat (jam)',
  ],
  breakLength: [
    ...names(`${ANY_BREAK}, Pausendauer`),
    ...breakHeaders(
      ANY_BREAK,
      'time, duration, length, total, hh:mm, Dauer, duración, tiempo de, durasi, lama',
    ),
  ],
  total: [] as string[],
};

/** A total only checks the times, so it is looked for last, and two of them are no question. */
export const TOTALS =
  names(`total hours, hours worked, worked hours, paid hours, hours, total, duration, work time,
    Arbeitszeit, Stunden, Dauer, Ist, Istzeit, horas trabajadas, total horas, horas, duración,
    total jam, jumlah jam, durasi kerja, durasi`);

/** As the portal names the fields. */
export const LABELS = {
  employeeNumber: msg`Employee number`,
  time: msg`Time, or date and time`,
  date: msg`Date`,
  direction: msg`In or out`,
  in: msg`Time of check-in`,
  out: msg`Time of check-out`,
  givenName: msg`First name`,
  familyName: msg`Last name`,
  endDate: msg`Date of check-out`,
  secondIn: msg`Second check-in`,
  secondOut: msg`Second check-out`,
  breakStart: msg`Start of a break`,
  breakEnd: msg`End of a break`,
  breakMinutes: msg`Breaks in minutes`,
  breakHours: msg`Breaks in decimal hours`,
};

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
