import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import type { Attendance, Identity, Line, Unchecked } from '@muster/api-client';
import { Failure } from '../failure.ts';
import { readFileUpTo } from '../read-file.ts';

const MAX_MEGABYTES = 50;

const FLAG_FOR_ERROR: Record<string, string> = {
  encoding_unclear: '--encoding',
  sheet_unclear: '--sheet',
  columns_unclear: '--map "Header=field"',
  date_order_unclear: '--date-order',
};

/** The file as a whole was refused. */
export class FileRefused extends Failure {
  constructor(
    message: string,
    readonly row: number | null = null,
  ) {
    super(message);
  }
}

/** The flags of both import commands. All but `json` go into the query. */
export interface Flags {
  json?: boolean;
  dryRun?: boolean;
  map?: string[];
  headerRow?: Unchecked;
  sheet?: string;
  encoding?: string;
}

type ImportLine =
  Line<Identity, '/operator/imports/people'> | Line<Attendance, '/operator/imports/punches'>;
type AnyReport = NonNullable<ImportLine['data']>['attributes'];

function showProgress(progress?: NonNullable<ImportLine['meta']>['progress']): void {
  if (!process.stderr.isTTY) return;
  const counts = [progress?.done, progress?.total].flatMap((n) => n?.toLocaleString('en') ?? []);
  process.stderr.write(`\r\x1B[K${progress ? `${progress.stage} ${counts.join(' of ')}` : ''}`);
}

/** Sends a file to an import route, shows its progress on a terminal, and gives its report. */
export async function sendFile<Report extends AnyReport>(
  path: string,
  upload: (file: { body: Blob; headers: Record<string, string> }) => Promise<Response>,
): Promise<Report> {
  const { body } = await upload({
    headers: { accept: 'application/x-ndjson' },
    body: new Blob([await readFileUpTo(path, MAX_MEGABYTES)]),
  });

  try {
    for await (const text of createInterface(Readable.from(body ?? []))) {
      const { meta, data, errors: [problem] = [] } = JSON.parse(text) as ImportLine;
      showProgress(meta?.progress);
      if (data) return data.attributes as Report;
      if (!problem) continue;
      const option = FLAG_FOR_ERROR[problem.code];
      throw new FileRefused(problem.detail + (option ? ` Use ${option}.` : ''), problem.meta?.row);
    }
  } catch (error) {
    if (error instanceof Failure) throw error;
  }
  throw new Failure('The connection broke off. Run the import again: it adds nothing twice.');
}

export const printNotes = (notes: AnyReport['errors'], prefix = ''): void =>
  notes.forEach(({ row, message }) => console.error(`${prefix}Row ${row}: ${message}`));

/** So that a column that was not recognised does not go unnoticed. */
export function printIgnoredColumns({ columns }: AnyReport['source']): void {
  const ignored = columns.filter(({ header, field }) => header && !field);
  if (ignored.length === 0) return;
  console.error(
    `Ignored columns: ${ignored.map(({ header }) => JSON.stringify(header)).join(', ')}`,
  );
}
