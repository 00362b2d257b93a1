import { readChallenge } from '../../src/api/challenge.ts';
import { pageAt } from '../../src/http/locations.ts';
import { askForProof } from './prompt.ts';

/**
 * The portal's one step-up mechanism. A request that meets a challenge waits behind the code
 * dialog and is then sent again, so its caller sees only a slow answer. If the person closes the
 * dialog, the caller gets the refusal.
 */
export function withStepUp(send: typeof fetch): typeof fetch {
  return async (input, init) => {
    for (;;) {
      const response = await send(input instanceof Request ? input.clone() : input, init);
      const challenge = readChallenge(response);
      if (!challenge) return response;
      const forAction = (init?.method ?? 'GET').toUpperCase() !== 'GET';
      const asked = new URL(input instanceof Request ? input.url : input, location.href);
      const { pathname, search } = forAction ? location : asked;
      const returnTo = pageAt(pathname, search);
      if (!(await askForProof({ challenge, forAction, returnTo }))) return response;
    }
  };
}
