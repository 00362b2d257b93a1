import type { Message } from '@muster/i18n';
import { useLingui } from '@muster/i18n/macro';
import { useState, type ReactElement } from 'react';
import { Card, SelectField } from '../../components/index.ts';
import type { Import } from './use-import.ts';

const UNANSWERED = '?';

/** What each column is taken for, and the way to say otherwise. */
export function Columns({
  job,
  fields,
}: {
  job: Import;
  fields: Record<string, Message>;
}): ReactElement | null {
  const { t, say } = useLingui();
  const { source, answers, failure, report } = job;
  const [wanted, setWanted] = useState(false);
  if (!source?.columns.length || report?.saved) return null;

  const byHand = [answers.map ?? []].flat();
  const answered = source.columns.map(
    (_, index) => byHand.find((each) => each.startsWith(`#${index + 1}=`))?.split('=')[1],
  );
  const chosen = source.columns.map(
    ({ field, inDoubt }, index) => answered[index] ?? (inDoubt ? UNANSWERED : (field ?? '')),
  );
  function map(column: number, field: string): void {
    // A field has one column, so the column that had it is unmapped. The others are not sent:
    // that would answer a question about them.
    const all = answered.map((each, index) =>
      index === column ? field : field && chosen[index] === field ? '' : each,
    );
    setWanted(true);
    job.preview({
      map: all.flatMap((each, index) => (each === undefined ? [] : `#${index + 1}=${each}`)),
      headerRow: String(source?.headerRow),
    });
  }
  const ignored = source.columns.filter(({ header }, index) => header && !chosen[index]);
  const open = source.columns.filter((_, index) => chosen[index] === UNANSWERED);
  function describe(): string {
    const headers = (open.length > 0 ? open : ignored).map(({ header }) => header).join(', ');
    if (open.length > 0) return t`Waiting for your answer: ${headers}`;
    return ignored.length > 0 ? t`Ignored: ${headers}` : t`Every column is recognised.`;
  }
  const options = [
    { value: '', label: t`Ignore` },
    ...Object.entries(fields).map(([value, label]) => ({ value, label: say(label) })),
  ];

  return (
    <Card title={t`Columns`} description={describe()}>
      <details
        open={wanted || failure?.code === 'columns_unclear'}
        onToggle={({ currentTarget }) => setWanted(currentTarget.open)}
      >
        <summary className="w-fit cursor-pointer py-1 font-semibold text-accent">{t`Say what each column holds`}</summary>
        <div className="mt-3 grid gap-4 *:min-w-0 sm:grid-cols-2 lg:grid-cols-3">
          {source.columns.map(({ header }, index) => (
            <SelectField
              key={index}
              label={header || t`Column ${{ number: index + 1 }}`}
              value={chosen[index]}
              options={options}
              onChange={({ target }) => map(index, target.value)}
              error={
                chosen[index] === UNANSWERED ? t`Choose what this holds, or Ignore.` : undefined
              }
            >
              {chosen[index] === UNANSWERED && (
                <option value={UNANSWERED} disabled>{t`Choose…`}</option>
              )}
            </SelectField>
          ))}
        </div>
      </details>
    </Card>
  );
}
