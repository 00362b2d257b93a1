import { cutOffTexts, cutOffWhenLonger } from './harness/cut-off.ts';
import { browserTest, browserTest as test, expect } from './harness/index.ts';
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

browserTest('text that is cut off is found, and so is text that would be', async ({ page }) => {
  await page.setViewportSize({ width: 360, height: 740 });
  const box = 'style="font: 16px monospace; width: 8ch; overflow: hidden; white-space: nowrap"';
  await page.setContent(`<p ${box}>Check in</p><p ${box}>Add a break</p>
    <p lang="en-XA"><select style="width: 60px"><option>Time off in lieu</option></select></p>`);
  expect(await cutOffTexts(page)).toEqual([
    '“Add a break” is clipped',
    '“Time off in lieu” is too long for its list',
  ]);
  expect(await cutOffWhenLonger(page)).toHaveLength(3);
  await expect(page.getByText('Check in')).toBeVisible();
});
