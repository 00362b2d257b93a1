import { useLingui } from '@muster/i18n/macro';
import { useTranslator } from '@muster/i18n/react';
import { LANGUAGE_CHOICES } from '@muster/i18n/server';
import type { ReactElement } from 'react';
import { PICK } from './language.ts';

/** Links to the page's own address, whose `query` holds its flow or its link's token. */
export function LanguageSwitch({ query }: { query: string }): ReactElement {
  const { t } = useLingui();
  const { locale } = useTranslator();
  return (
    <nav
      aria-label={t`Language`}
      className="flex flex-wrap justify-center gap-x-4 text-sm text-muted"
    >
      {LANGUAGE_CHOICES.map(({ value, label }) => (
        <a
          key={value}
          href={`?${query && `${query}&`}${PICK}=${value}`}
          lang={value}
          hrefLang={value}
          aria-current={value === locale || undefined}
          className="rounded-xs py-2 underline-offset-2 hover:underline aria-[current]:font-semibold aria-[current]:text-ink"
        >
          {label}
        </a>
      ))}
    </nav>
  );
}
