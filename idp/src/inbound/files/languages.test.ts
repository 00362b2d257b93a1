import { readFileSync } from 'node:fs';
import { LANGUAGES, translatorFor } from '@muster/i18n/server';
import { afterAll, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { startTestIdp } from '../../../test/setup.ts';
import { LABELS } from './headers.ts';

let idp;
beforeAll(async () => void (idp = await startTestIdp()));
beforeEach(() => idp.core.db.execute('DELETE FROM people'));
afterAll(() => idp.stop());

const post = (body, query = '', headers = {}) =>
  idp.browser().post(`/api/v1/operator/imports/people?${query}`, {
    body,
    headers,
    token: idp.settings.operatorToken,
  });
const send = async (...given) => (await post(...given)).attributes;
const fixture = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url));
const stored = () =>
  idp.core.db.prisma.person.findMany({ orderBy: [{ employeeNumber: 'asc' }, { email: 'asc' }] });
const locales = async () => (await stored()).map(({ locale }) => locale);
const withColumn = (header, ...values) =>
  [`email,name,${header}`, ...values.map((value, at) => `p${at}@example.com,P,${value}`)].join(
    '\n',
  );

it.each([
  [
    'de',
    ['Jürgen Müller', 'Anna Lena Groß', 'Käthe von Bülow'],
    'Fertigung',
    'Berlin',
    '+491715550101',
  ],
  [
    'es',
    ['José María García Peña', 'Inés de la Torre Muñoz', 'Íñigo Sáez'],
    'Producción',
    'Madrid',
    '+34612555010',
  ],
  ['id', ['Budi Santoso', 'Siti Nur Aisyah', 'Sutrisno'], 'Produksi', 'Bekasi', '+628125550101'],
])('reads a staff list in %s as it is', async (locale, names, department, site, phone) => {
  expect(await send(fixture(`people-${locale}.csv`))).toMatchObject({ errors: [], warnings: [] });
  const people = await stored();
  expect(people.map(({ name }) => name)).toEqual(names);
  const managerId = people[0].id;
  expect(people).toMatchObject([
    { employeeNumber: '00123', department, site, phone, locale, active: true, managerId: null },
    { employeeNumber: '00124', locale: 'en', active: true, managerId },
    { employeeNumber: '00125', locale: null, active: false, managerId },
  ]);
});

it.each(LANGUAGES)("takes each field's label in %s as its header", async (language) => {
  const headers = Object.values(LABELS).map((label) => `"${translatorFor([language]).say(label)}"`);
  const { source } = await send(`${headers}\na@example.com,,Al${','.repeat(headers.length - 3)}`);
  // Beside employee numbers, badges are not read.
  const fields = Object.keys(LABELS).map((field) => (field === 'clockNumber' ? null : field));
  expect(source.columns.map(({ field }) => field)).toEqual(fields);
});

describe('a header with two meanings', () => {
  it.each([
    ['Nombre;Apellidos', 'Ana;Peña Ruiz', 'Ana Peña Ruiz'],
    ['Nombre;Área', 'Ana Peña;Ventas', 'Ana Peña'],
    ['Empleado;Nombre;Apellidos', '17;Ana;Peña', 'Ana Peña'],
    ['Empleado;Nombre;Apellidos', 'Fijo;Ana;Peña', 'Ana Peña'],
    ['Empleado;Nombre', 'Sí;Ana Peña', 'Ana Peña'],
    ['Name;Rufname', 'Johannes Müller;Hans', 'Johannes Müller'],
    ['Apellidos y nombre;Área', 'Peña Ruiz, Ana;Ventas', 'Ana Peña Ruiz'],
    ['Name, Vorname;Abteilung', 'Groß, Anna;Einkauf', 'Anna Groß'],
    ['Nama;Nama Belakang', 'Budi;Santoso', 'Budi Santoso'],
    ['Nama;Nama Belakang', 'Budi Santoso;Santoso', 'Budi Santoso'],
  ])('is settled by its neighbours: %s', async (headers, cells, name) => {
    expect((await send(`email;${headers}\na@example.com;${cells}`)).people).toMatchObject([
      { name },
    ]);
  });

  it.each([
    ['NIK', '2019001', { employeeNumber: '2019001' }],
    ['Estado', 'Jalisco', { active: true }],
    ['Status Karyawan', 'Non-Aktif', { active: false }],
    ['Activo', 'S', { active: true }],
    ['Active', 'T', { active: true }],
    ['Aktif', 'T', { active: false }],
  ])('is settled by its values: %s with %s', async (header, value, person) => {
    expect((await send(withColumn(header, value))).people).toMatchObject([person]);
  });

  it.each([
    ['NIK', '3171010101900001'],
    ['NIK,NIP', '17,18'],
    ['Baja', '31/03/2026'],
    ['Baja', 'Sí', 'No'],
    ['Tgl. Keluar', '31/03/2026'],
    ['Status Karyawan', 'Tetap', 'Resign'],
  ])('is otherwise a question: %s with %s', async (header, ...values) => {
    expect((await post(withColumn(header, ...values))).body.errors).toMatchObject([
      { code: 'columns_unclear' },
    ]);
  });

  it('refuses a T that could be true or "tidak"', async () => {
    const report = await send('email,Nama,Active\na@example.com,Budi,T', 'dryRun=true');
    expect(report.errors).toEqual([
      { row: 2, message: expect.stringContaining('"T" does not say whether') },
    ]);
  });
});

describe('a column of languages', () => {
  it('takes tags and names', async () => {
    const cells = [
      'de-AT',
      'id_ID',
      'es_MX.UTF-8',
      'ALEMÁN',
      'Bahasa Spanyol',
      'English (US)',
      'Indonesisch',
    ];
    expect((await send(withColumn('locale', ...cells))).warnings).toEqual([]);
    expect(await locales()).toEqual(['de', 'id', 'es', 'de', 'es', 'en', 'id']);
  });

  it('keeps a choice where its cell is empty or of no use, and refuses no row', async () => {
    await send(withColumn('Language', 'de', 'de', 'de', 'de', 'de', 'de'));
    const report = await send(withColumn('Language', '', '-', 'la', '#N/A', 'FranÃ§ais', 'es'));
    expect(report).toMatchObject({ saved: true, unchanged: 5, errors: [] });
    expect(report.warnings.map(({ row }) => row)).toEqual([4, 5, 6]);
    expect(report.people[5].changes).toEqual([{ field: 'locale', from: 'de', to: 'es' }]);
    expect(await locales()).toEqual(['de', 'de', 'de', 'de', 'de', 'es']);
  });

  it('is the first of two with one header', async () => {
    await send(withColumn('Language,Language', 'es,de'));
    expect(await locales()).toEqual(['es']);
  });

  it('is an attribute in Keycloak', async () => {
    const users = [{ username: 'al', email: 'al@example.com', attributes: { locale: ['de'] } }];
    await send(JSON.stringify({ realm: 'acme', users }));
    expect(await locales()).toEqual(['de']);
  });
});

describe('a caller who asks for German', () => {
  const german = { 'accept-language': 'de-DE' };

  it('gets the same report in other words', async () => {
    const file = 'email,name,locale\na@example.com,Al,la\nb@example.com,,';
    const english = await send(file, 'dryRun=true');
    expect(english.errors).toEqual([{ row: 3, message: 'A new person needs a name.' }]);
    expect(await send(file, 'dryRun=true', german)).toEqual({
      ...english,
      errors: [{ row: 3, message: 'Eine neue Person braucht einen Namen.' }],
      warnings: [
        {
          row: 2,
          message: 'Die Sprache "la" wird ausgelassen, weil Muster sie nicht unterstützt.',
        },
      ],
    });
  });

  it('gets a question under its usual code, also as a stream', async () => {
    const file = withColumn('Austritt', '31.03.2026');
    const [english] = (await post(file)).body.errors;
    const detail = expect.stringContaining(
      'Spalte 3 ("Austritt") sieht nach einem Austrittsdatum aus',
    );
    expect((await post(file, '', german)).body.errors).toEqual([{ ...english, detail }]);
    const { text } = await post(file, '', { ...german, accept: 'application/x-ndjson' });
    expect(JSON.parse(text.trim().split('\n').at(-1)).errors).toEqual([{ ...english, detail }]);
  });
});
