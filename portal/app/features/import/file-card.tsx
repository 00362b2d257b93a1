import { amount, sentences, type Message } from '@muster/i18n';
import { msg, useLingui } from '@muster/i18n/macro';
import type { ReactElement, ReactNode } from 'react';
import { UPLOAD_MEGABYTES } from '../../../src/http/upload-limit.ts';
import { Button, Card, FileField, Notice, Progress } from '../../components/index.ts';
import { useHydrated } from '../../format/use-hydrated.ts';
import { Encoding } from './encoding.tsx';
import type { Options, ImportFailure, Source } from './report.ts';
import type { Import } from './use-import.ts';

const STAGES = {
  sending: msg`Sending…`,
  reading: msg`Reading…`,
  checking: msg`Checking…`,
  saving: msg`Saving…`,
};
const FORMATS: Record<string, Message> = {
  attlog: msg`Read as a time clock’s log.`,
  keycloak: msg`Read as Keycloak’s export.`,
};
const ANSWERED_BY: Record<string, keyof Options> = {
  encoding_unclear: 'encoding',
  sheet_unclear: 'sheet',
  date_order_unclear: 'dateOrder',
  directions_unclear: 'directions',
};
const CHOICES: Record<string, Message> = {
  dmy: msg`Day first`,
  mdy: msg`Month first`,
  ymd: msg`Year first`,
  alternate: msg`Let them alternate`,
  'as-written': msg`Take them as written`,
  '0-is-in': msg`0 is a check-in`,
  '1-is-in': msg`1 is a check-in`,
};

function describeSource({ format, encoding, sheet, headerRow }: Source): Message {
  return sentences(
    FORMATS[format] ?? msg`Read as ${{ format: format.toUpperCase() }}.`,
    encoding && encoding !== 'utf-8' && msg`Encoding: ${encoding}.`,
    sheet && msg`Sheet: “${sheet}”.`,
    headerRow ? msg`The headers are in row ${{ row: headerRow }}.` : undefined,
  );
}

function describeProgress({ stage, done, total }: NonNullable<Import['progress']>): Message {
  if (!done) return STAGES[stage];
  const count = amount(done);
  if (!total) {
    return {
      reading: msg`Reading ${count}…`,
      checking: msg`Checking ${count}…`,
      saving: msg`Saving ${count}…`,
    }[stage];
  }
  const all = amount(total);
  return {
    reading: msg`Reading ${count} of ${{ total: all }}…`,
    checking: msg`Checking ${count} of ${{ total: all }}…`,
    saving: msg`Saving ${count} of ${{ total: all }}…`,
  }[stage];
}

export function ImportProgress({ job: { progress } }: { job: Import }): ReactElement | null {
  const { say } = useLingui();
  if (!progress) return null;
  const { done, total } = progress;
  return (
    <Progress
      label={say(describeProgress(progress))}
      value={total ? done : undefined}
      max={total ?? 1}
    />
  );
}

function Question({
  job,
  failure: { code, detail, meta },
}: {
  job: Import;
  failure: ImportFailure;
}): ReactElement {
  const { t, say } = useLingui();
  const option = ANSWERED_BY[code];
  const isAboutFile = /^file_|_unclear$/.test(code);
  return (
    <>
      <Notice tone={code.endsWith('_unclear') ? 'warning' : 'error'}>{say(detail)}</Notice>
      <div className="flex flex-wrap gap-2 empty:hidden">
        {option &&
          meta?.choices?.map((choice) => (
            <Button
              key={choice}
              variant="secondary"
              onClick={() => job.preview({ [option]: choice })}
            >
              {say((option !== 'sheet' && CHOICES[choice]) || choice)}
            </Button>
          ))}
        {!isAboutFile && (
          <Button variant="secondary" onClick={() => job.preview()}>{t`Try again`}</Button>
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
  const { t, say } = useLingui();
  const { source, failure, report, progress } = job;
  const isReady = useHydrated() && progress?.stage !== 'saving';
  return (
    <Card>
      {children}
      <FileField
        label={t`File`}
        hint={say(sentences(hint, msg`At most ${{ megabytes: UPLOAD_MEGABYTES }} MB.`))}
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
      {source && !failure && <p className="text-sm text-muted">{say(describeSource(source))}</p>}
      <Encoding job={job} />
      {!report && <ImportProgress job={job} />}
      {failure && <Question job={job} failure={failure} />}
    </Card>
  );
}
