import { forZod } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { z } from 'zod';
import type { App } from '../app.ts';
import { exactWebUrl } from '../definition.ts';
import type { KindRules } from './rules.ts';

export const proxiedSettings = z.strictObject({
  origin: exactWebUrl
    .transform((text, context) => {
      const { origin, pathname, search } = new URL(text);
      if (pathname + search !== '/')
        context.addIssue(forZod(msg`Give the address without a path: ${origin}`));
      return origin;
    })
    .pipe(z.string()),
});

/** Where people reach a proxied app. */
export function originOf({ details }: App): string {
  return (details as z.infer<typeof proxiedSettings>).origin;
}

export const proxied: KindRules = { details: proxiedSettings };
