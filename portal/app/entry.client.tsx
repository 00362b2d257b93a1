import { startTransition } from 'react';
import { hydrateRoot } from 'react-dom/client';
import { HydratedRouter } from 'react-router/dom';
import { withQuietRefusals } from '../src/http/quiet-refusals.ts';
import { withDrafts } from './components/drafts.ts';
import { replayFormat } from './format/hydration.ts';
import { FirstFormat } from './format/use-format.ts';
import { withStepUp } from './step-up/with-step-up.ts';

// The router offers no hook around its requests, and every loader and action is one.
window.fetch = withStepUp(withDrafts(withQuietRefusals(window.fetch.bind(window))));

startTransition(() => {
  hydrateRoot(
    document,
    <FirstFormat value={replayFormat()}>
      <HydratedRouter />
    </FirstFormat>,
  );
});
