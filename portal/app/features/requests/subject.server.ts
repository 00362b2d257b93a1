import { msg } from '@muster/i18n/macro';
import { refusal, type RouteArgs } from '../../server/index.server.ts';
import { localTime } from '../dates/local-time.ts';
import type { Colleague } from './request.ts';

/** Whom a new request is for, and the day that its form starts with. */
export interface Subject {
  /** Left out for the viewer. */
  person?: Pick<Colleague, 'id' | 'name'>;
  site: string | null;
  timeZone: string;
  date: string;
}

/** Reads `?person=` and `?date=`. */
export async function readSubject({ request, context }: RouteArgs): Promise<Subject> {
  const query = new URL(request.url).searchParams;
  const own = await context.attendance.get('/attendances/status');
  const id = query.get('person') || own.id;
  let person: Colleague | undefined;
  if (id !== own.id) {
    [person] = (await context.attendance.list('/people', { query: { 'filter[id]': id } })).items;
    if (!person) throw refusal(404, 'not_found', msg`There is no such person among yours.`);
  }
  const { site, timeZone } = person ?? own;
  const date = query.get('date') ?? localTime(context.clock.now(), timeZone).slice(0, 10);
  return { person: person && { id, name: person.name }, site, timeZone, date };
}
