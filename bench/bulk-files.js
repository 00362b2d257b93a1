// The files of the bulk cases.
import writeWorkbook from 'write-excel-file/node';
import { personAt } from './company.js';

const DAY = 86_400_000;

const fileOf = (lines) => Buffer.from(lines.join('\r\n'));

/** The sample company, grown to this size. With a `suffix`, every department has a new name. */
export function peopleFile(size, suffix = '') {
  const rows = Array.from({ length: size }, (_, index) => {
    const { username, email, name, employeeNumber, department, site, ...more } = personAt(index);
    const [manager, groups] = [more.manager ?? '', more.groups.join(';')];
    return [
      username,
      email,
      name,
      employeeNumber,
      department + suffix,
      site,
      manager,
      groups,
    ].join();
  });
  return fileOf(['username,email,name,employeeNumber,department,site,manager,groups', ...rows]);
}

/** A clock's log of these people's weekdays, as many as it takes and up to yesterday. */
export function punchFile(punches, people) {
  const dates = [];
  for (let at = Date.now() - DAY; 2 * people * dates.length < punches; at -= DAY) {
    if (new Date(at).getUTCDay() % 6 > 0) dates.unshift(new Date(at).toISOString().slice(0, 10));
  }
  const lines = Array.from({ length: punches - (punches % 2) }, (_, index) => {
    const [shift, isOut] = [Math.floor(index / 2), index % 2];
    const time = `${dates[Math.floor(shift / people)]} ${isOut ? '16:30' : '08:00'}:00`;
    return `${shift % people}\t${time}\t1\t${isOut}\t1\t0`;
  });
  return fileOf(lines);
}

/** A few kilobytes, whose 4,000 rows share one string of 90,000 characters. */
export function expandingWorkbook(header) {
  const text = 'ä '.repeat(45_000);
  const data = [header, ...Array.from({ length: 4000 }, () => [text])];
  return writeWorkbook(data).toBuffer();
}

/** As many yearly events as a calendar may have, each on a day that never comes. */
export function endlessCalendar() {
  const rule = 'RRULE:FREQ=YEARLY;BYDAY=MO,TU,WE,TH,FR;BYMONTH=2;BYMONTHDAY=31';
  const event = ['BEGIN:VEVENT', 'SUMMARY:Never', 'DTSTART:20200101', rule, 'END:VEVENT'];
  return fileOf(['BEGIN:VCALENDAR', ...Array(200).fill(event).flat(), 'END:VCALENDAR']);
}
