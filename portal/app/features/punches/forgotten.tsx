import { useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { Link } from 'react-router';
import { Notice, useFormat } from '../../components/index.ts';
import type { Interval } from './interval.ts';

export type Forgotten = Pick<Interval, 'id' | 'date'>;

export function ForgottenNotice({ id, date }: Forgotten): ReactElement {
  const { t } = useLingui();
  const day = useFormat().date(date);
  return (
    <Notice tone="warning" title={t`No check-out on ${day}`}>
      {t`No hours count for that check-in until it is corrected.`}{' '}
      <Link to={`/corrections/new?interval=${id}`}>{t`Say when you left`}</Link>
    </Notice>
  );
}
