import { afterAll, beforeAll, expect, it } from 'vitest';
import { workedIn } from '../../test/imports.ts';
import { startTestService } from '../../test/setup.ts';

let service;
beforeAll(async () => {
  service = await startTestService('2026-11-02T12:00:00Z');
  await service.addSite('berlin', { timeZone: 'Europe/Berlin' });
});
afterAll(() => service.close());

const staff = (name = 'Ana Peña') => service.addPerson({ site: 'berlin', name });
const fileOf = ({ employeeNumber }, header, rows) =>
  [header, ...rows.map((row) => `${employeeNumber};${row}`)].join('\n');
const post = (body, headers = {}) =>
  service.operator.post('/operator/imports/punches', { body, headers });

it.each([
  [
    'Pers.-Nr.;Datum;Uhrzeit;Buchungsart',
    '3. August 2026;08:00;Kommen',
    '3. August 2026;16:00;Gehen',
  ],
  [
    'N.º de empleado;Fecha y hora;Tipo',
    '3 de agosto de 2026, 8:00 h;Entrada',
    '3 ago 2026 16:00;Salida',
  ],
  ['NIK;Tanggal;Jam;Status', '3 Agustus 2026;08.00;Masuk', '3-Agt-2026;21.00 WIB;Pulang'],
  ['Personalnummer;Datum;Arbeitsbeginn;Arbeitsende;Pause (Min.)', '03.08.2026;08:00;16:30;30'],
  [
    'Código empleado;Fecha;Hora de entrada;Hora de salida;Inicio pausa;Fin pausa',
    '2026-08-03;8:00;17:00;13:00;14:00',
  ],
  [
    'No. Karyawan;Tgl;Jam Masuk;Jam Pulang;Istirahat;Terlambat',
    '2026-08-03;08.00;17.00;1 jam;00:10',
  ],
])('reads %s', async (header, ...rows) => {
  const person = await staff();
  expect((await post(fileOf(person, header, rows))).attributes.errors).toEqual([]);
  expect(await workedIn(person, '2026-08')).toEqual({ '08-03': 480 });
});

it("asks which times count where a clock lists the roster's beside its own", async () => {
  const header = 'NIK;Tanggal;Jam Masuk;Jam Pulang;Scan Masuk;Scan Pulang';
  const { body } = await post(
    fileOf(await staff(), header, ['2026-08-03;08:00;17:00;08:20;16:00']),
  );
  expect(body.errors).toMatchObject([{ code: 'columns_unclear' }]);
});

it('tells siblings apart by "Nombre" beside "Apellidos"', async () => {
  await staff('Luis Sáez');
  const header = 'Matrícula;Nombre;Apellidos;Fecha;Entrada;Salida';
  const file = fileOf(await staff('Eva Sáez'), header, ['Luis;Sáez;2026-08-03;8:00;16:00']);
  expect((await post(file)).attributes).toMatchObject({ added: 0, refused: 1 });
});

it("words a report in the caller's language, under the same codes", async () => {
  const rows = ['2026-08-03;08:00;16:00;30', '2026-08-04;08:00;;', '2027-08-05;08:00;16:00;'];
  const file = fileOf(await staff(), 'Personalnummer;Datum;Kommen;Gehen;Pause', rows);
  expect((await post(file, { 'accept-language': 'de' })).attributes).toMatchObject({
    errors: [{ row: 4, message: '"2027-08-05 08:00" liegt in der Zukunft.' }],
    warnings: [
      { row: 3, kind: 'no-check-out', message: expect.stringContaining('hat keine Gehen-Buchung') },
    ],
    notes: [expect.stringContaining('in die Mitte ihrer Schicht')],
  });
});
