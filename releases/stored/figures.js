import { expectOk } from '../drive/muster.js';

/** Every day of these is over when a recording ends, so no later punch changes them. */
const [FROM, TO] = ['2026-01-01', '2026-03-03'];

/** What payroll and an auditor read. `hr` is the attendance API as someone in HR. */
export async function readFigures(muster, hr) {
  const period = `filter[from]=${FROM}&filter[to]=${TO}`;
  const get = async (path) => expectOk(await hr.get(path));
  const read = async (path) => withoutLinks((await get(path)).body.data);
  const eachOf = (list, pathOf) => Promise.all(list.map(({ id }) => read(pathOf(id))));
  const exported = (options) => get(`timesheets/export?filter[site]=berlin&${period}&${options}`);

  const intervals = await read(`attendances?${period}`);
  const people = await read('people');
  const command = `export timesheet --site berlin --from ${FROM} --to ${TO}`;
  return {
    days: JSON.parse(await muster.command(command.split(' '))),
    csv: (await exported('format=csv&per=month')).text,
    lockedMonth: await read('sites/berlin/months/2026-01'),
    timesheets: await eachOf(people, (id) => `timesheets/${id}?${period}`),
    intervals,
    facts: await eachOf(intervals, (id) => `attendances/${id}/facts`),
    requests: await read('requests'),
  };
}

/** Links hold the port, which differs from run to run. */
const withoutLinks = (data) =>
  JSON.parse(JSON.stringify(data, (name, value) => (name === 'links' ? undefined : value)));
