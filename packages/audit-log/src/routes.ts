import { english } from '@muster/i18n/english';
import { msg } from '@muster/i18n/macro';
import type { Actor, AuditLog } from '@muster/service-kit/audit';
import type { Sql } from '@muster/service-kit/database';
import { page, pageMeta, pageQuery, resourceType, route } from '@muster/service-kit/http';
import type { AccessRule, Route } from '@muster/service-kit/http';
import { csvDialects, mediaTypes, writeCsv, type Column } from '@muster/tables/write';
import { z } from 'zod';
import { describe, entryShape, type AuditSource, type Entry } from './entry.ts';
import { conditionsOf, filterQuery, readRows, type Conditions } from './read.ts';

const BATCH = 500;
const tag = 'Audit log';
const entries = resourceType('audit-entries', entryShape);
const knownActions = z.array(z.object({ action: z.string(), what: z.string() }));

const COLUMNS: Column<Entry>[] = [
  { header: 'Time (UTC)', value: ({ at }) => at.toISOString() },
  { header: 'Who', value: ({ actor }) => actor.name },
  { header: 'What', value: ({ what }) => what },
  { header: 'To whom', value: ({ target }) => target?.name },
  { header: 'Particulars', value: ({ particulars }) => particulars },
  { header: 'From', value: ({ address }) => address },
  { header: 'Level', value: ({ level }) => level },
  { header: 'Action', value: ({ action }) => action },
  { header: 'Actor id', value: ({ actor }) => actor.id ?? actor.type },
  { header: 'Target id', value: ({ target }) => target?.id },
  { header: 'Session', value: ({ sessionId }) => sessionId },
  { header: 'User agent', value: ({ userAgent }) => userAgent },
  { header: 'Detail', value: ({ detail }) => JSON.stringify(detail) },
  { header: 'Entry id', value: ({ id }) => id },
];

interface Parts {
  db: Sql;
  auditLog: AuditLog;
  access: AccessRule<{ actor: Actor }>;
  /** Of an exported file, without its ending. */
  fileName: string;
}

export function auditLogRoutes(
  { db, auditLog, access, fileName }: Parts,
  own: AuditSource,
): Route[] {
  const source = {
    ...own,
    actions: { ...own.actions, 'audit.exported': msg`Exported the audit log` },
    details: { mails: msg`Mails`, domain: msg`Domain`, ...own.details },
  };

  /** A query for each batch, so that a slow reader holds no connection. */
  async function* everyEntry(conditions: Conditions): AsyncGenerator<Entry> {
    let after: string | undefined;
    do {
      const rows = await readRows(db, conditions, after, BATCH);
      yield* await describe(source, rows, english);
      after = rows[BATCH - 1]?.id;
    } while (after);
  }

  return [
    route({
      method: 'GET',
      path: '/audit',
      summary: 'Read the audit log, newest first',
      tag,
      access,
      query: filterQuery.extend({ ...pageQuery, 'page[after]': z.guid().optional() }),
      response: entries.page.extend({ meta: pageMeta.extend({ actions: knownActions }) }),
      async handle({ query, request }) {
        const size = query['page[size]'];
        const conditions = await conditionsOf(source, query);
        const rows = await readRows(db, conditions, query['page[after]'], size + 1);
        const reply = page(request, await describe(source, rows, request.say), {
          size,
          cursorOf: ({ id }) => id,
          toResource: ({ id, ...entry }) => entries.of(id, entry),
        });
        const actions = Object.entries(source.actions).map(([action, what]) => ({
          action,
          what: request.say(what),
        }));
        return { ...reply, meta: { ...reply.meta, actions } };
      },
    }),
    route({
      method: 'GET',
      path: '/audit/export',
      summary: 'Export every matching entry as CSV',
      description: 'The file is English and streamed, and the export is itself recorded.',
      tag,
      access,
      query: filterQuery.extend({ dialect: z.enum(csvDialects).default('standard') }),
      produces: ['text/csv'],
      bulk: 'shared',
      async handle({ caller: { actor }, query }) {
        const rows = everyEntry(await conditionsOf(source, query));
        await auditLog.record(db, actor, 'audit.exported');
        const body = writeCsv({ columns: COLUMNS, rows, dialect: query.dialect });
        return { file: { type: mediaTypes.csv, name: `${fileName}.csv`, body } };
      },
    }),
  ];
}
