import type { Page } from '@playwright/test';
import { pseudoText } from '../../scripts/messages/pseudo.js';

/**
 * Runs in the page, with some texts replaced until it returns, so that the page's own script never
 * sees them. A name, which is marked `translate="no"`, may be shortened.
 */
function findCutOff(replacements: [text: string, longer: string][]): string[] {
  const SLACK = 1.5;
  const screen = document.documentElement.clientWidth;
  const isShown = (element: Element): boolean =>
    element.checkVisibility() && !element.closest('[translate=no], option, textarea, svg');

  /** Why text between these edges cannot be read whole, if it cannot. */
  function obstacle(element: Element, text: DOMRect): string | undefined {
    let fault: string | undefined;
    for (let box: Element | null = element; box && box !== document.body; box = box.parentElement) {
      const { overflowX, overflowY, clipPath, position } = getComputedStyle(box);
      const { left, right, bottom, width } = box.getBoundingClientRect();
      // It is for screen readers only.
      if (width <= 1 && (clipPath !== 'none' || overflowX === 'hidden')) return undefined;
      const sideways = text.left < left - SLACK || text.right > right + SLACK;
      const clips = /hidden|clip/;
      if (sideways && box.matches('button, a, th, td, li') && width > 0) fault ??= 'spills';
      if (sideways && clips.test(overflowX)) fault ??= 'is clipped';
      if (text.bottom > bottom + 3 * SLACK && clips.test(overflowY)) fault ??= 'is clipped';
      // A table or a row of tabs may scroll.
      if (/auto|scroll/.test(overflowX) && !box.matches('dialog')) return fault;
      if (position === 'fixed') break;
    }
    return (
      fault ?? (text.left < -SLACK || text.right > screen + SLACK ? 'is off the screen' : undefined)
    );
  }

  const originals = new Map<Node, string>();
  const longer = new Map(replacements);
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  for (let node = walker.nextNode(); node; node = walker.nextNode()) {
    if (node.parentElement?.closest('script, style, textarea')) continue;
    const text = node.nodeValue ?? '';
    originals.set(node, text);
    if (!node.parentElement?.closest('code, [translate=no]'))
      node.nodeValue = longer.get(text) ?? text;
  }

  const faults = document.documentElement.scrollWidth > screen ? ['the page scrolls sideways'] : [];
  for (const node of originals.keys()) {
    const text = node.nodeValue?.trim();
    if (!text || !node.parentElement || !isShown(node.parentElement)) continue;
    const range = document.createRange();
    range.selectNodeContents(node);
    const fault = obstacle(node.parentElement, range.getBoundingClientRect());
    if (fault) faults.push(`“${text}” ${fault}`);
  }

  // Elsewhere lists also hold the names that tests make up, of any length.
  const lists = document.querySelectorAll<HTMLSelectElement>(':lang(en-XA) select');
  const ARROW = 20;
  const pen = document.createElement('canvas').getContext('2d') as CanvasRenderingContext2D;
  for (const select of lists) {
    const chosen = select.selectedOptions[0]?.text ?? '';
    const { font, paddingLeft, paddingRight } = getComputedStyle(select);
    const room = select.clientWidth - parseFloat(paddingLeft) - parseFloat(paddingRight) - ARROW;
    pen.font = font;
    if (isShown(select) && pen.measureText(chosen).width > room) {
      faults.push(`“${chosen}” is too long for its list`);
    }
  }
  for (const [node, text] of originals) node.nodeValue = text;
  return faults;
}

/** Each text that cannot be read whole, at the page's present size. */
export const cutOffTexts = (page: Page): Promise<string[]> => page.evaluate(findCutOff, []);

/**
 * The same, while every text is as the pseudo-language would have it. So a test that finds its way
 * by English words also checks each state of a page for longer ones.
 */
export async function cutOffWhenLonger(page: Page): Promise<string[]> {
  const texts = await page
    .locator('body, body *')
    .evaluateAll((all) =>
      all.flatMap((each) => [...each.childNodes].flatMap(({ nodeValue }) => nodeValue ?? [])),
    );
  const longer = [...new Set(texts)].map((text): [string, string] => [text, pseudoText(text)]);
  return page.evaluate(findCutOff, longer);
}
