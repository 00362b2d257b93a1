import { useEffect, useRef, type RefObject } from 'react';
import { useLocation } from 'react-router';

/**
 * Gives the ref for the page's content. The focus goes there on each new page, and when the control
 * that held it is removed; otherwise a keyboard or screen reader would start again at the very top.
 */
export function useKeptFocus(): RefObject<HTMLElement | null> {
  const content = useRef<HTMLElement>(null);
  const { pathname } = useLocation();
  const shown = useRef(pathname);

  useEffect(() => {
    const moved = shown.current !== pathname;
    shown.current = pathname;
    if (moved && !content.current?.contains(document.activeElement)) {
      content.current?.focus({ preventScroll: true });
    }
  }, [pathname]);

  useEffect(() => {
    let holder: Node | undefined;
    const remember = ({ target }: Event): void => void (holder = target as Node);
    const removals = new MutationObserver(() => {
      if (holder && !holder.isConnected && document.activeElement === document.body) {
        content.current?.focus({ preventScroll: true });
      }
    });
    addEventListener('focusin', remember);
    removals.observe(document.body, { childList: true, subtree: true });
    return () => {
      removeEventListener('focusin', remember);
      removals.disconnect();
    };
  }, []);

  return content;
}
