import { useState, type ReactElement } from 'react';
import { Card, SelectField } from '../../components/index.ts';
import type { Source } from './report.ts';
import type { Import } from './use-import.ts';

const FORMATS: Record<string, string> = {
  attlog: 'a time clock’s log',
  keycloak: 'Keycloak’s export',
};

const UNANSWERED = '?';

export function describeSource({ format, encoding, sheet, headerRow }: Source): string {
  const details = [
    FORMATS[format] ?? format.toUpperCase(),
    encoding !== 'utf-8' && encoding,
    sheet && `sheet “${sheet}”`,
    headerRow && `headers in row ${headerRow}`,
  ];
  return `Read as ${details.filter(Boolean).join(', ')}.`;
}

/** What each column is taken for, and the way to say otherwise. */
export function Columns({
  job,
  fields,
}: {
  job: Import;
  fields: Record<string, string>;
}): ReactElement | null {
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
  const list = (label: string, columns: Source['columns']): string | false =>
    columns.length > 0 && `${label}: ${columns.map(({ header }) => header).join(', ')}`;

  return (
    <Card
      title="Columns"
      description={
        list('Waiting for your answer', open) ||
        list('Ignored', ignored) ||
        'Every column is recognised.'
      }
    >
      <details
        open={wanted || failure?.code === 'columns_unclear'}
        onToggle={({ currentTarget }) => setWanted(currentTarget.open)}
      >
        <summary className="w-fit cursor-pointer py-1 font-semibold text-accent">
          Say what each column holds
        </summary>
        <div className="mt-3 grid gap-4 *:min-w-0 sm:grid-cols-2 lg:grid-cols-3">
          {source.columns.map(({ header }, index) => (
            <SelectField
              key={index}
              label={header || `Column ${index + 1}`}
              value={chosen[index]}
              options={{ '': 'Ignore', ...fields }}
              onChange={({ target }) => map(index, target.value)}
              error={
                chosen[index] === UNANSWERED ? 'Choose what this holds, or Ignore.' : undefined
              }
            >
              {chosen[index] === UNANSWERED && (
                <option value={UNANSWERED} disabled>
                  Choose…
                </option>
              )}
            </SelectField>
          ))}
        </div>
      </details>
    </Card>
  );
}
