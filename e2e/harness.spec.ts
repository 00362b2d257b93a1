import { browserTest as test, expect } from './harness/index.ts';
import { keyboardFaults } from './harness/keyboard.ts';

test('the keyboard check finds each kind of fault', async ({ page }) => {
  const sound = '<a href="/">A</a><input type="date"><button>B</button>';
  const holds = '<input onkeydown="event.preventDefault()">';
  for (const [html, faults] of [
    [sound, []],
    ['<button>Alone</button>', []],
    [`${sound}<button tabindex="-1">C</button>`, ['not reached by Tab']],
    [`${sound}<span role="button">C</span>`, ['not reached by Tab']],
    [`${sound}<button style="outline: none">C</button>`, ['no visible focus']],
    [sound + holds, ['holds the focus']],
    [holds, ['holds the focus']],
  ]) {
    await page.goto(`data:text/html,${html}`);
    const found = await keyboardFaults(page);
    expect(
      found.map((fault) => fault.split(':')[0]),
      html,
    ).toEqual(faults);
  }
});
