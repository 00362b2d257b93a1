import type { ReactElement } from 'react';
import { Link } from 'react-router';
import { Notice, useFormat } from '../../components/index.ts';
import type { Interval } from './interval.ts';

export type Forgotten = Pick<Interval, 'id' | 'date'>;

export function ForgottenNotice({ id, date }: Forgotten): ReactElement {
  return (
    <Notice tone="warning" title={`No check-out on ${useFormat().date(date)}`}>
      No hours count for that check-in until it is corrected.{' '}
      <Link to={`/corrections/new?interval=${id}`}>Say when you left</Link>
    </Notice>
  );
}
