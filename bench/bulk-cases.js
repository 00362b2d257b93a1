// Each kind of bulk work. It makes its files, and gives its rows: what each sends, and the outcome
// that every answer must have.
import { request } from 'node:http';
import { endlessCalendar, expandingWorkbook, peopleFile, punchFile } from './bulk-files.js';
import { OFFICE_SIZE } from './company.js';
import { bearer } from './connection.js';

const DAY = 86_400_000;

/** Only collects the answer: to parse a large one would hold up the probes. */
function send({ port }, token, path, body, type = 'application/octet-stream') {
  const headers = { ...bearer(token), 'Content-Type': type };
  const options = { port, headers, method: body ? 'POST' : 'GET', path: `/api/v1/${path}` };
  return new Promise((resolve, reject) => {
    request({ ...options, host: '127.0.0.1', agent: false }, (answer) => {
      answer.toArray().then((chunks) => resolve({ status: answer.statusCode, chunks }), reject);
    })
      .on('error', reject)
      .end(body);
  });
}

const dateAgo = (days) => new Date(Date.now() - days * DAY).toISOString().slice(0, 10);

function monthAgo(months) {
  const now = new Date();
  return new Date(Date.UTC(now.getUTCFullYear(), now.getUTCMonth() - months)).toJSON().slice(0, 7);
}

/** In the order in which they run: the punches are the history that totals and approvals read. */
export function bulkCases(muster, hr, { people, imported, punches }) {
  const { idp, attendance, operatorToken } = muster;
  const importing = (server, kind, file) =>
    send(server, operatorToken, `operator/imports/${kind}`, file);
  const asHr = (...given) => send(attendance, hr.accessToken, ...given);

  const peopleRow = (file, count, expected) => ({
    send: () => [importing(idp, 'people', file)],
    // The attendance service is under pressure until its copy has caught up.
    settle: () => send(attendance, operatorToken, 'operator/sync', '{}', 'application/json'),
    outcomeOf: (report) => `${report[count]} ${count}`,
    expected: `${expected} ${count}`,
  });

  return {
    punches() {
      const file = punchFile(punches, people);
      return {
        punches: {
          send: () => [importing(attendance, 'punches', file)],
          outcomeOf: ({ added }) => `${added} added`,
          expected: `${punches - (punches % 2)} added`,
        },
      };
    },
    totals() {
      const path = `timesheets/summary?filter[from]=${dateAgo(365)}&filter[to]=${dateAgo(1)}`;
      return {
        totals: {
          send: () => [1, 2, 3].map(() => asHr(path)),
          outcomeOf: (summary) => `${summary.people} people`,
          expected: `${people} people`,
        },
      };
    },
    approvals() {
      const site = people > OFFICE_SIZE ? 'works' : 'office';
      const approve = (_, ago) =>
        asHr(`sites/${site}/months/${monthAgo(ago + 1)}/approve`, '{}', 'application/json');
      return {
        approvals: {
          send: () => Array.from({ length: 12 }, approve),
          outcomeOf: () => 'approved',
          expected: 'approved',
        },
      };
    },
    async workbook() {
      const ofPeople = await expandingWorkbook(['name', 'email']);
      const ofPunches = await expandingWorkbook(['employeeNumber', 'time', 'direction']);
      return {
        workbook: {
          repeats: true,
          send: () => [
            importing(idp, 'people', ofPeople),
            importing(attendance, 'punches', ofPunches),
          ],
          outcomeOf: () => 'read',
          expected: '413 file_too_large',
        },
      };
    },
    calendar() {
      const file = endlessCalendar();
      return {
        calendar: {
          repeats: true,
          send: () => [asHr('sites/office/holidays/preview', file)],
          outcomeOf: ({ skipped }) => `${skipped.length} left out`,
          expected: '200 left out',
        },
      };
    },
    people() {
      const size = Math.max(imported, people);
      const file = peopleFile(size);
      return {
        peopleNew: peopleRow(file, 'created', size - people),
        peopleUnchanged: peopleRow(file, 'unchanged', size),
        peopleChanged: peopleRow(peopleFile(size, ' West'), 'updated', size),
      };
    },
  };
}
