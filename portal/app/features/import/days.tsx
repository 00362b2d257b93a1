import { useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { useFormat } from '../../components/index.ts';

const MEDIUM = { dateStyle: 'medium' } as const;

/** The dates of a first and a last shift. */
export function Days({ from, to }: { from: string; to: string }): ReactElement {
  const { t } = useLingui();
  const format = useFormat();
  const [first, last] = [format.date(from, MEDIUM), format.date(to, MEDIUM)];
  return <>{from === to ? first : t`${first} to ${last}`}</>;
}
