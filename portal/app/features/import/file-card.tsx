import type { ReactElement, ReactNode } from 'react';
import { UPLOAD_MEGABYTES } from '../../../src/http/upload-limit.ts';
import { Button, Card, FileField, Notice, Progress, useFormat } from '../../components/index.ts';
import { useHydrated } from '../../format/use-hydrated.ts';
import { describeSource } from './columns.tsx';
import { Encoding } from './encoding.tsx';
import type { Options, ImportFailure } from './report.ts';
import type { Import } from './use-import.ts';

const STAGES = { sending: 'Sending', reading: 'Reading', checking: 'Checking', saving: 'Saving' };
const ANSWERED_BY: Record<string, keyof Options> = {
  encoding_unclear: 'encoding',
  sheet_unclear: 'sheet',
  date_order_unclear: 'dateOrder',
  directions_unclear: 'directions',
};
const CHOICES: Record<string, string> = {
  dmy: 'Day first',
  mdy: 'Month first',
  ymd: 'Year first',
  alternate: 'Let them alternate',
  'as-written': 'Take them as written',
  '0-is-in': '0 is a check-in',
  '1-is-in': '1 is a check-in',
};

export function ImportProgress({ job: { progress } }: { job: Import }): ReactElement | null {
  const format = useFormat();
  if (!progress) return null;
  const { stage, done, total } = progress;
  const counts = [done, total].flatMap((count) => (done && count ? format.number(count) : []));
  const label = `${STAGES[stage]} ${counts.join(' of ')}`.trim();
  return <Progress label={`${label}…`} value={total ? done : undefined} max={total ?? 1} />;
}

function Question({
  job,
  failure: { code, detail, meta },
}: {
  job: Import;
  failure: ImportFailure;
}): ReactElement {
  const option = ANSWERED_BY[code];
  const isAboutFile = /^file_|_unclear$/.test(code);
  return (
    <>
      <Notice tone={code.endsWith('_unclear') ? 'warning' : 'error'}>{detail}</Notice>
      <div className="flex flex-wrap gap-2 empty:hidden">
        {option &&
          meta?.choices?.map((choice) => (
            <Button
              key={choice}
              variant="secondary"
              onClick={() => job.preview({ [option]: choice })}
            >
              {(option !== 'sheet' && CHOICES[choice]) || choice}
            </Button>
          ))}
        {!isAboutFile && (
          <Button variant="secondary" onClick={() => job.preview()}>
            Try again
          </Button>
        )}
      </div>
    </>
  );
}

/** Takes a file, previews it at once, and asks what the file leaves open. */
export function FileCard({
  job,
  hint,
  multiple = false,
  children,
}: {
  job: Import;
  hint: string;
  multiple?: boolean;
  children?: ReactNode;
}): ReactElement {
  const { source, failure, report, progress } = job;
  const isReady = useHydrated() && progress?.stage !== 'saving';
  return (
    <Card>
      {children}
      <FileField
        label="File"
        hint={`${hint} At most ${UPLOAD_MEGABYTES} MB.`}
        disabled={!isReady}
        multiple={multiple}
        // Or choosing the same file after mending it would count as no change.
        onClick={({ currentTarget }) => {
          currentTarget.value = '';
          void job.choose([]);
        }}
        onChange={({ target }) =>
          void job.choose(target.validity.customError ? [] : [...(target.files ?? [])])
        }
      />
      {source && !failure && <p className="text-sm text-muted">{describeSource(source)}</p>}
      <Encoding job={job} />
      {!report && <ImportProgress job={job} />}
      {failure && <Question job={job} failure={failure} />}
    </Card>
  );
}
