import { Speaking } from '@muster/i18n/react';
import { startTransition } from 'react';
import { hydrateRoot } from 'react-dom/client';
import { HydratedRouter } from 'react-router/dom';
import { withQuietRefusals } from '../src/http/quiet-refusals.ts';
import { withDrafts } from './components/drafts.ts';
import { replayFormat } from './format/hydration.ts';
import { FirstFormat } from './format/use-format.ts';
import { loadTranslator } from './language/catalogue.tsx';
import { withPageLanguage } from './language/page-language.ts';
import { withStepUp } from './step-up/with-step-up.ts';

// The router offers no hook around its requests, and every loader and action is one.
window.fetch = withStepUp(
  withDrafts(withQuietRefusals(withPageLanguage(window.fetch.bind(window)))),
);

void loadTranslator().then((translator) =>
  startTransition(() => {
    hydrateRoot(
      document,
      <Speaking translator={translator}>
        <FirstFormat value={replayFormat(translator)}>
          <HydratedRouter />
        </FirstFormat>
      </Speaking>,
    );
  }),
);
