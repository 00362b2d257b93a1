import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import type { Attendance, Identity, Line, Unchecked } from '@muster/api-client';
import { Failure } from '../failure.ts';
import { readFileUpTo } from '../read-file.ts';

export const MAX_MEGABYTES = 50;

export const WITH_PROGRESS = { accept: 'application/x-ndjson' };

const FLAG_FOR_ERROR: Record<string, string> = {
  encoding_unclear: '--encoding',
  sheet_unclear: '--sheet',
  columns_unclear: '--map "Header=field", or "#3=field" for column 3',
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

/** The flag that answers a question about the file. */
function adviceOn({ code, meta }: NonNullable<ImportLine['errors']>[number]): string {
  if (code === 'directions_unclear') {
    const flags = meta?.choices?.map((choice) =>
      choice === 'alternate' ? '--alternate' : `--directions ${choice}`,
    );
    return ` Use ${flags?.join(' or ')}.`;
  }
  const columns = meta?.source?.columns ?? [];
  const [first, ...others] = columns.flatMap(({ header, inDoubt }, index) => {
    // A header is shown only where it is safe to paste into a shell, and names one column.
    const isPlain = /^[\p{L}\d][\p{L}\d ()./_-]{0,60}$/u.test(header);
    const isUnique = columns.filter((other) => other.header === header).length === 1;
    return inDoubt ? (isPlain && isUnique ? header : `#${index + 1}`) : [];
  });
  if (!first) return FLAG_FOR_ERROR[code] ? ` Use ${FLAG_FOR_ERROR[code]}.` : '';
  const rest =
    others.length > 0 ? `, and likewise for ${others.map((name) => `"${name}"`).join(', ')}` : '';
  return `\nUse --map "${first}=FIELD" to read it or --map "${first}=" to ignore it${rest}. The fields are ${meta?.choices?.join(', ')}.`;
}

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
  const body = new Blob([await readFileUpTo(path, MAX_MEGABYTES)]);
  return reportOf(await upload({ headers: WITH_PROGRESS, body }));
}

/** Follows an import that was sent `WITH_PROGRESS`. */
export async function reportOf<Report>(
  { body }: Response,
  advice = 'Run the import again: it adds nothing twice.',
): Promise<Report> {
  try {
    for await (const text of createInterface(Readable.from(body ?? []))) {
      const { meta, data, errors: [problem] = [] } = JSON.parse(text) as ImportLine;
      showProgress(meta?.progress);
      if (data) return data.attributes as Report;
      if (!problem) continue;
      throw new FileRefused(problem.detail + adviceOn(problem), problem.meta?.row);
    }
  } catch (error) {
    if (error instanceof Failure) throw error;
  }
  throw new Failure(`The connection broke off. ${advice}`);
}

export const printNotes = (notes: AnyReport['errors'], prefix = ''): void =>
  notes.forEach(({ row, message }) => console.error(`${prefix}Row ${row}: ${message}`));

/** So that neither a guess at the encoding nor a column that was not recognised goes unnoticed. */
export function printIgnoredColumns({ columns, encoding }: AnyReport['source']): void {
  if (encoding && !encoding.startsWith('utf')) {
    console.error(`Read as ${encoding}. If letters in the names look wrong, use --encoding.`);
  }
  const ignored = columns.filter(({ header, field }) => header && !field);
  if (ignored.length === 0) return;
  console.error(
    `Ignored columns: ${ignored.map(({ header }) => JSON.stringify(header)).join(', ')}`,
  );
}
