import type { ReactElement } from 'react';
import { Link } from 'react-router';
import { Notice, useFormat } from '../../components/index.ts';

export interface Forgotten {
  id: string;
  date: string;
}

export function ForgottenNotice({ id, date }: Forgotten): ReactElement {
  return (
    <Notice tone="warning" title={`No check-out on ${useFormat().date(date)}`}>
      No hours count for that check-in until it is corrected.{' '}
      <Link to={`/corrections/new?interval=${id}`}>Say when you left</Link>
    </Notice>
  );
}
