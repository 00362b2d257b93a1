import type { ReactElement } from 'react';
import { Badge } from '../../components/index.ts';
import type { PastImport } from './report.ts';

export function ImportState({ past }: { past: PastImport }): ReactElement {
  const { state, withdrawn, punches } = past;
  if (state === 'imported') return <Badge tone="success">Imported</Badge>;
  if (state === 'unfinished') return <Badge tone="warning">Not finished</Badge>;
  if (state === 'withdrawing') return <Badge tone="warning">Being withdrawn</Badge>;
  return <Badge>{withdrawn < punches ? 'Partly withdrawn' : 'Withdrawn'}</Badge>;
}

export const fileOf = ({ fileName }: PastImport): string => fileName ?? 'Unnamed file';

/** The operator is no person. */
export const nameOf = (name: string | null): string => name ?? 'The command line';
