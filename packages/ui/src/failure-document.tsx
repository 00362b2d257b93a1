import { useTranslator } from '@muster/i18n/react';
import type { ReactElement, ReactNode } from 'react';

/** A whole page with no script, for when the usual one cannot be made. `head` brings its styles. */
export function FailureDocument({
  title,
  head,
  children,
}: {
  title: string;
  head: ReactNode;
  children: ReactNode;
}): ReactElement {
  return (
    <html lang={useTranslator().locale}>
      <head>
        <title>{title}</title>
        <meta charSet="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <link rel="icon" href="data:," />
        {head}
      </head>
      <body>{children}</body>
    </html>
  );
}
