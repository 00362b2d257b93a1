import { codeOf, PASSWORD, tokenRequest } from './company.js';
import { basic, bearer } from './connection.js';
import { drive } from './load.js';

export const signIn = ({ username }) => ({
  method: 'POST',
  path: '/api/v1/auth/login',
  json: { identifier: username, password: PASSWORD },
});

export const stepUp = (person, step) => ({
  method: 'PUT',
  path: '/api/v1/auth/otp',
  headers: basic(person.id, codeOf(person, step)),
  json: { subject_token: person.accessToken },
  onAnswer: ({ text }) => (person.accessToken = JSON.parse(text).data.attributes.accessToken),
});

const attendances = (method, path, { accessToken }) => ({
  method,
  path: `/api/v1/attendances/${path}`,
  headers: bearer(accessToken),
});

export const checkIn = (person) => ({ ...attendances('POST', 'in', person), status: 201 });
export const checkOut = (person) => attendances('PATCH', 'out', person);
export const status = (person) => attendances('GET', 'status', person);

export const clientCredentials = () =>
  tokenRequest({ grant_type: 'client_credentials', scope: 'attendance' });

export const refresh = (person) => ({
  ...tokenRequest({ grant_type: 'refresh_token', refresh_token: person.refreshToken }),
  onAnswer: ({ text }) => (person.refreshToken = JSON.parse(text).refresh_token),
});

/** Checks out those of these people who are in. */
export async function checkOutAll({ db, attendance }, people) {
  const { rows } = await db.query(
    `SELECT person_id FROM attendance.intervals WHERE state = 'open'`,
  );
  const present = new Set(rows.map((row) => row.person_id));
  await drive(attendance.port, people.filter(({ id }) => present.has(id)).map(checkOut));
}
