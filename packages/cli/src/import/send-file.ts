import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import type { Source } from '@muster/tables/read';
import type { Progress, RowNote } from '@muster/tables/upload';
import { Failure } from '../failure.ts';
import { describeProblem, type Problem, type ServiceClient } from '../operator/client.ts';
import { readFileUpTo } from '../read-file.ts';

const MAX_MEGABYTES = 50;

const OPTION_THAT_SETTLES: Record<string, string> = {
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

export type Flags = Record<string, string | string[] | boolean | undefined>;

interface Line<Report> {
  meta?: { progress: Progress };
  data?: { attributes: Report };
  errors?: (Problem & { meta?: { row?: number } })[];
}

function showProgress(progress?: Progress): void {
  if (!process.stderr.isTTY) return;
  const counts = [progress?.done, progress?.total].flatMap((n) => n?.toLocaleString('en') ?? []);
  process.stderr.write(`\r\x1B[K${progress ? `${progress.stage} ${counts.join(' of ')}` : ''}`);
}

/** Sends a file to an import route, shows its progress on a terminal, and gives its report. */
export async function sendFile<Report>(
  service: ServiceClient,
  route: string,
  path: string,
  flags: Flags,
): Promise<Report> {
  const query = new URLSearchParams();
  for (const [name, values] of Object.entries(flags)) {
    for (const value of [values ?? []].flat()) query.append(name, String(value));
  }
  const { body } = await service.request(`${route}?${query}`, {
    method: 'POST',
    headers: { accept: 'application/x-ndjson', 'content-type': 'application/octet-stream' },
    body: await readFileUpTo(path, MAX_MEGABYTES),
  });

  try {
    for await (const text of createInterface(Readable.from(body ?? []))) {
      const { meta, data, errors: [problem] = [] } = JSON.parse(text) as Line<Report>;
      showProgress(meta?.progress);
      if (data) return data.attributes;
      if (!problem) continue;
      const option = OPTION_THAT_SETTLES[problem.code ?? ''];
      throw new FileRefused(
        describeProblem(problem) + (option ? ` Use ${option}.` : ''),
        problem.meta?.row,
      );
    }
  } catch (error) {
    if (error instanceof Failure) throw error;
  }
  throw new Failure('The connection broke off. Run the import again: it adds nothing twice.');
}

export const printNotes = (notes: RowNote[], prefix = ''): void =>
  notes.forEach(({ row, message }) => console.error(`${prefix}Row ${row}: ${message}`));

/** So that a column that was not recognised does not go unnoticed. */
export function printIgnoredColumns({ columns }: Source): void {
  const ignored = columns.filter(({ header, field }) => header && !field);
  if (ignored.length === 0) return;
  console.error(
    `Ignored columns: ${ignored.map(({ header }) => JSON.stringify(header)).join(', ')}`,
  );
}
