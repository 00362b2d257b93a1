import type { Message } from '@muster/i18n';
import { msg, useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { SelectField } from '../../components/index.ts';
import type { Import } from './use-import.ts';

const ENCODINGS: Record<string, Message> = {
  'windows-1252': msg`Western European`,
  'windows-1250': msg`Central European`,
  'windows-1254': msg`Turkish`,
  'windows-1257': msg`Baltic`,
  'windows-1251': msg`Cyrillic`,
  'windows-1253': msg`Greek`,
  'windows-1255': msg`Hebrew`,
  'windows-1256': msg`Arabic`,
  macintosh: msg`Western, from a Mac`,
  cp850: msg`Western, from DOS`,
  cp874: msg`Thai`,
  cp932: msg`Japanese`,
  cp949: msg`Korean`,
  gb18030: msg`Simplified Chinese`,
  big5: msg`Traditional Chinese`,
  'utf-8': msg`Unicode`,
};

/** A file that is not Unicode does not say its encoding, so the guess is shown and can be changed. */
export function Encoding({ job }: { job: Import }): ReactElement | null {
  const { t, say } = useLingui();
  const { answers, source, report, progress } = job;
  const guessed = source?.encoding?.startsWith('utf') ? undefined : source?.encoding;
  const encoding = answers.encoding ?? guessed;
  if (!encoding || report?.saved) return null;
  return (
    <SelectField
      label={t`Encoding`}
      hint={t`If letters in the names look wrong, choose another.`}
      value={encoding}
      disabled={progress?.stage === 'saving'}
      options={Object.entries(ENCODINGS).map(([value, name]) => ({
        value,
        label: `${say(name)} (${value})`,
      }))}
      onChange={({ target }) => job.preview({ encoding: target.value })}
    />
  );
}
