import type { Words } from '@muster/i18n';
import { msg, useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { Badge } from '../../components/index.ts';
import type { PastImport } from './report.ts';

export function ImportState({ past }: { past: PastImport }): ReactElement {
  const { t } = useLingui();
  const { state, withdrawn, punches } = past;
  if (state === 'imported')
    return <Badge tone="success">{t({ message: 'Imported', context: 'an import' })}</Badge>;
  if (state === 'unfinished') return <Badge tone="warning">{t`Not finished`}</Badge>;
  if (state === 'withdrawing') return <Badge tone="warning">{t`Being withdrawn`}</Badge>;
  return (
    <Badge>
      {withdrawn < punches
        ? t`Partly withdrawn`
        : t({ message: 'Withdrawn', context: 'an import' })}
    </Badge>
  );
}

export const fileOf = ({ fileName }: PastImport): Words => fileName ?? msg`Unnamed file`;

/** The operator is no person. */
export const nameOf = (name: string | null): Words => name ?? msg`The command line`;
