import type { ReactElement } from 'react';
import { useFormat } from '../../components/index.ts';

/** The dates of a first and a last shift. */
export function Days({ from, to }: { from: string; to: string }): ReactElement {
  const format = useFormat();
  const dates = [...new Set([from, to])].map((date) => format.date(date, { dateStyle: 'medium' }));
  return <>{dates.join(' to ')}</>;
}
