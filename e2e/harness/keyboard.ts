import type { Page } from '@playwright/test';

/** A date or a time takes a press for each of its parts. */
const MAX_PRESSES_EACH = 8;

interface Walk {
  /** How many controls the focus has yet to reach; -1 once it has reached all and come round. */
  left(): number;
  /** Puts the page back as it was, and gives the faults. */
  end(): string[];
}

/** Runs in the page, and watches where each press of Tab leads. */
function beginWalk(): Walk {
  const before = { focus: document.activeElement as HTMLElement, x: scrollX, y: scrollY };
  const scope = Array.from(document.querySelectorAll(':modal')).at(-1) ?? document;
  const kinds = 'a[href], button, input, select, textarea, summary, [role=button], [role=link]';
  const usable = (control: Element): boolean =>
    control.checkVisibility({ visibilityProperty: true }) && !control.matches(':disabled');
  const controls = Array.from(scope.querySelectorAll(kinds)).filter(usable);
  const visited: Element[] = [];
  const unmarked = new Set<Element>();
  let cameRound = false;

  function arrive(): void {
    const focus = document.activeElement as HTMLElement;
    if (focus.tabIndex < 0 || focus === visited.at(-1)) return;
    if (visited.includes(focus)) return void (cameRound = true);
    visited.push(focus);
    const { outlineStyle, outlineWidth } = getComputedStyle(focus);
    const { top, bottom, width } = focus.getBoundingClientRect();
    const inView = width > 1 && bottom > 0 && top < innerHeight;
    if (!inView || outlineStyle === 'none' || outlineWidth === '0px') unmarked.add(focus);
  }
  // Leaving for the browser's own controls is the way round for a page with a single one.
  const leave = (): void => void (cameRound ||= controls.length < 2);
  const watching = new AbortController();
  addEventListener('keyup', arrive, { capture: true, signal: watching.signal });
  addEventListener('focusout', leave, { signal: watching.signal });

  // Tab stops once in a group of radio buttons; the arrow keys do the rest.
  const groupOf = (control: Element): unknown =>
    control.matches('[type=radio]') ? control.getAttribute('name') : control;
  function missed(): Element[] {
    const reached = new Set(visited.map(groupOf));
    return controls.filter((control) => usable(control) && !reached.has(groupOf(control)));
  }
  const wentRound = (): boolean => controls.length === 0 || (cameRound && visited.length > 0);
  const named = (fault: string) => (control: Element) =>
    `${fault}: ${control.outerHTML.slice(0, 300)}`;

  return {
    // One round may not do: the page moves the focus when a message that held it goes away.
    left: () => (wentRound() && missed().length === 0 ? -1 : missed().length),
    end() {
      const trapped = wentRound() ? [] : [document.activeElement ?? document.body];
      watching.abort();
      (document.activeElement as HTMLElement).blur();
      before.focus.focus({ preventScroll: true });
      scrollTo(before.x, before.y);
      return [
        ...trapped.map(named('holds the focus')),
        ...missed().map(named('not reached by Tab')),
        ...[...unmarked].map(named('no visible focus')),
      ];
    },
  };
}

/** Tabs once round the page, or round its open dialog. */
export async function keyboardFaults(page: Page): Promise<string[]> {
  const walk = await page.evaluateHandle(beginWalk);
  const left = (): Promise<number> => walk.evaluate((own) => own.left());
  let rest = await left();
  for (let allowed = (rest + 2) * MAX_PRESSES_EACH; rest >= 0 && allowed > 0; rest = await left()) {
    for (let press = 0; press < rest + 2; press++, allowed--) await page.keyboard.press('Tab');
  }
  return walk.evaluate((own) => own.end());
}
