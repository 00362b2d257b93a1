/** Brings a `NewPasswordField` to life. */
export function watchNewPassword(box: HTMLElement): void {
  const field = box.querySelector<HTMLInputElement>('[autocomplete=new-password]');
  const reveal = box.querySelector<HTMLInputElement>('[type=checkbox]');
  if (!field || !reveal) return;
  field.addEventListener('input', () => {
    void import('./strength.js').then(({ showStrength }) => showStrength(box));
  });

  function show(shown: boolean): void {
    field?.setAttribute('type', shown ? 'text' : 'password');
    if (reveal) reveal.checked = shown;
  }
  reveal.disabled = false;
  reveal.addEventListener('change', () => show(reveal.checked));
  // A password manager offers to save only what is sent as a password.
  field.form?.addEventListener('submit', () => show(false));
}
