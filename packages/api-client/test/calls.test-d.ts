// `npm run typecheck` runs this file: each marked line must fail to compile, and no other.
import type { Api, Attendance, Identity } from '../src/index.ts';

declare const identity: Api<Identity>;
declare const attendance: Api<Attendance>;
const params = { id: 'id' };

const group = await identity.patch('/groups/{id}', { params, body: { name: 'Sales' } });
void (group.members satisfies number);
// @ts-expect-error an attribute that the response lacks
void group.title;

const { meta } = await attendance.list('/timesheets', { query: { 'filter[site]': 'berlin' } });
void (meta.from satisfies string);
// @ts-expect-error a member that `meta` lacks
void meta.start;

// @ts-expect-error a path that the service lacks
await identity.get('/teams');
// @ts-expect-error a method that the path lacks
await identity.put('/groups');
// @ts-expect-error a missing path parameter
await identity.get('/groups/{id}');
// @ts-expect-error a missing body
await identity.post('/groups');
// @ts-expect-error a value outside an enum
await attendance.list('/requests', { query: { 'filter[status]': 'waiting' } });

// In a variable, TypeScript by itself would let these pass.
const query = { 'filter[site]': 'berlin', 'filter[place]': 'berlin' };
// @ts-expect-error an unknown query parameter
await attendance.list('/timesheets', { query });
const body = { name: 'Berlin', rules: { timeZone: 'Europe/Berlin', grace: 5 } };
// @ts-expect-error an unknown field, deep in the body
await attendance.patch('/sites/{key}', { params: { key: 'berlin' }, body });
