import { NO_SITE, type SiteBook } from './site.ts';

/** Today at the site with this key. For the whole company, the first site by name stands in. */
export const todayAt = ({ book, now }: { book: SiteBook; now: Date }, key?: string): string =>
  (book.find(key) ?? book.all[0] ?? NO_SITE).dateAt(now);
