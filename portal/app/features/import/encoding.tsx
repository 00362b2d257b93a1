import type { ReactElement } from 'react';
import { SelectField } from '../../components/index.ts';
import type { Import } from './use-import.ts';

const ENCODINGS: Record<string, string> = {
  'windows-1252': 'Western European',
  'windows-1250': 'Central European',
  'windows-1254': 'Turkish',
  'windows-1257': 'Baltic',
  'windows-1251': 'Cyrillic',
  'windows-1253': 'Greek',
  'windows-1255': 'Hebrew',
  'windows-1256': 'Arabic',
  macintosh: 'Western, from a Mac',
  cp850: 'Western, from DOS',
  cp874: 'Thai',
  cp932: 'Japanese',
  cp949: 'Korean',
  gb18030: 'Simplified Chinese',
  big5: 'Traditional Chinese',
  'utf-8': 'Unicode',
};

/** A file that is not Unicode does not say its encoding, so the guess is shown and can be changed. */
export function Encoding({ job }: { job: Import }): ReactElement | null {
  const { answers, source, report, progress } = job;
  const guessed = source?.encoding?.startsWith('utf') ? undefined : source?.encoding;
  const encoding = answers.encoding ?? guessed;
  if (!encoding || report?.saved) return null;
  return (
    <SelectField
      label="Encoding"
      hint="If letters in the names look wrong, choose another."
      value={encoding}
      disabled={progress?.stage === 'saving'}
      options={Object.entries(ENCODINGS).map(([value, name]) => ({
        value,
        label: `${name} (${value})`,
      }))}
      onChange={({ target }) => job.preview({ encoding: target.value })}
    />
  );
}
