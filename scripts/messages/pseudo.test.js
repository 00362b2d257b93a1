import { expect, it } from 'vitest';
import { pseudoText } from './pseudo.js';

it.each(['Save', 'Check in', 'Ask your manager or someone in HR.'])(
  'lengthens %s by a third',
  (text) => {
    expect(pseudoText(text).length).toBeGreaterThanOrEqual((text.length * 4) / 3);
    expect(pseudoText(text).length).toBeLessThan((text.length * 4) / 3 + 1);
  },
);

it('keeps tags and the number of a plural', () => {
  expect(pseudoText('<0>Ask</0> #')).toMatch(/^<0>Åské+<\/0> #$/);
});
