import { auditLogRoutes, type Vocabulary } from '@muster/audit-log';
import { escapeLike } from '@muster/service-kit/database';
import type { Route } from '@muster/service-kit/http';
import { MAIL_ACTIONS } from '@muster/service-kit/mail';
import type { Context } from '../context.ts';

const WORDS: Vocabulary = {
  actions: {
    ...MAIL_ACTIONS,
    'punch.attested': 'Punched for someone',
    'punches.imported': 'Imported punches',
    'punches.withdrawn': 'Withdrew an import of punches',
    'correction.requested': 'Asked for a correction',
    'correction.approved': 'Approved a correction',
    'correction.refused': 'Refused a correction',
    'correction.withdrawn': 'Withdrew a correction',
    'leave.requested': 'Asked for leave',
    'leave.approved': 'Approved leave',
    'leave.refused': 'Refused leave',
    'leave.withdrawn': 'Withdrew a request for leave',
    'leave.cancelled': 'Cancelled leave',
    'site.created': 'Created a site',
    'site.changed': 'Changed a site',
    'site.removed': 'Removed a site',
    'schedule.created': 'Created a schedule',
    'schedule.changed': 'Changed a schedule',
    'schedule.assigned': 'Assigned a schedule',
    'schedule.unassigned': 'Took back an assignment',
    'schedule.removed': 'Removed a schedule',
    'exception.accepted': 'Accepted a flagged day',
    'balance.entered': 'Changed a balance',
    'period.approved': 'Approved a month',
    'period.locked': 'Locked a month',
    'records.expired': 'Deleted records past their retention',
    'timesheet.exported': 'Exported a timesheet',
    'record.signed': 'Downloaded a signed record',
    'seal_recipient.added': 'Began to mail seals to an address',
    'seal_recipient.changed': 'Changed which seals an address gets',
    'seal_recipient.removed': 'Stopped mailing seals to an address',
    'screen.added': 'Added an on-site screen',
    'screen.paired': 'Paired an on-site screen',
    'screen.removed': 'Removed an on-site screen',
  },
  // Older assignments name their schedule as the target, and hold `personIds`.
  details: {
    requestId: null,
    intervalId: null,
    importId: null,
    personIds: null,
    digest: null,
    selfDecided: 'Decided for themselves, as nobody else could',
  },
};

export function auditRoutes({ db, auditLog, access }: Context): Route[] {
  return auditLogRoutes(
    { db, auditLog, access: access.readAll, fileName: 'attendance-audit-log' },
    {
      ...WORDS,
      namesOf: ({ uuids, all }) =>
        db.query(
          `SELECT id::text, deleted_at IS NULL AS "isPerson",
                  CASE WHEN deleted_at IS NULL THEN name
                       ELSE concat_ws(' ', name, employee_number) END AS name
           FROM people WHERE id = ANY ($1::uuid[])
           UNION ALL SELECT id::text, false, name FROM schedules WHERE id = ANY ($1::uuid[])
           UNION ALL SELECT id::text, false, name FROM screens WHERE id = ANY ($1::uuid[])
           UNION ALL SELECT key, false, name FROM sites WHERE key = ANY ($2)`,
          [uuids, all],
        ),
      async findPeople(search, most) {
        const rows = await db.prisma.person.findMany({
          select: { id: true },
          where: {
            OR: [
              { name: { contains: escapeLike(search), mode: 'insensitive' } },
              { employeeNumber: search },
            ],
          },
          take: most,
        });
        return rows.map(({ id }) => id);
      },
    },
  );
}
