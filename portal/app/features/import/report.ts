import type { Attendance, Identity, Item, Line, Query } from '@muster/api-client';
import type { Words } from '@muster/i18n';

export type PeopleReport = Item<Identity, '/imports/people', 'post'>;
export type PunchReport = Item<Attendance, '/imports/punches', 'post'>;
export type PastImport = Item<Attendance, '/imports/punches'>;
export type ImportLine = Line<Identity, '/imports/people'> | Line<Attendance, '/imports/punches'>;

export type Report = PeopleReport | PunchReport;
export type RowNote = Report['errors'][number];

/** How the service understood a file. */
export type Source = Report['source'];

export type Progress =
  NonNullable<ImportLine['meta']>['progress'] | { stage: 'sending'; done?: never; total?: never };

/** Why a file as a whole was not taken, and what would settle it. */
export type ImportFailure = Pick<NonNullable<ImportLine['errors']>[number], 'code' | 'meta'> & {
  detail: Words;
};

export type PeopleQuery = Query<Identity, '/imports/people', 'post'>;
export type PunchQuery = Query<Attendance, '/imports/punches', 'post'>;

/** The query of an import route, as the page's fields hold it. */
export type Options = Partial<Record<keyof PeopleQuery | keyof PunchQuery, string | string[]>>;
