import { useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { useSearchParams } from 'react-router';
import { ButtonLink, Icon, useFormat } from '../../components/index.ts';
import { addMonths } from '../dates/dates.ts';

/** The month on show, between links to its neighbours. By default they change `?month=`. */
export function MonthLinks({
  month,
  pathOf,
}: {
  month: string;
  pathOf?: (month: string) => string;
}): ReactElement {
  const { t } = useLingui();
  const format = useFormat();
  const [query] = useSearchParams();
  function link(step: number, label: string, icon: 'back' | 'next'): ReactElement {
    const target = new URLSearchParams(query);
    target.set('month', addMonths(month, step));
    for (const name of ['after', 'from', 'to']) target.delete(name);
    return (
      <ButtonLink
        to={pathOf?.(addMonths(month, step)) ?? `?${target}`}
        variant="secondary"
        aria-label={label}
        preventScrollReset
      >
        <Icon name={icon} />
      </ButtonLink>
    );
  }
  return (
    <nav
      aria-label={t`Month`}
      className="flex items-center justify-between gap-3 sm:w-80 print:hidden"
    >
      {link(-1, t`Previous month`, 'back')}
      <h2 className="text-lg font-semibold">{format.month(month)}</h2>
      {link(1, t`Next month`, 'next')}
    </nav>
  );
}
