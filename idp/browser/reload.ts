// Phones reload a tab when people switch apps.

const KEY = 'typed';

/** A reload then fetches the page, and does not send a refused answer again. */
function forgetPost(): void {
  if ([...document.forms].some(({ action }) => action === location.href)) {
    history.replaceState(null, '', location.href);
  }
}

function wasReloaded(): boolean {
  const [entry] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
  return entry !== undefined && entry.type !== 'navigate';
}

function keepTyped(): void {
  const fields = [...document.querySelectorAll('input')].filter(
    ({ type, name }) => ['text', 'email'].includes(type) && name && !/^code$|password/i.test(name),
  );
  const kept = new URLSearchParams(sessionStorage.getItem(KEY) ?? '');
  if (wasReloaded() && kept.get('') === location.pathname) {
    for (const field of fields) field.value = kept.get(field.name) ?? field.value;
  }
  function save(): void {
    const typed = new URLSearchParams({ '': location.pathname });
    for (const { name, value } of fields) typed.set(name, value);
    sessionStorage.setItem(KEY, String(typed));
  }
  save();
  addEventListener('input', save);
  addEventListener('submit', () => sessionStorage.removeItem(KEY));
}

/** Keeps what was typed in this tab, apart from passwords and codes. */
export function surviveReload(): void {
  forgetPost();
  try {
    keepTyped();
  } catch {
    // The browser allows no storage.
  }
}
