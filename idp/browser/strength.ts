// A file of its own, which is fetched when someone starts to type a new password.
import { strengthOf, type Verdict } from '@muster/ui/password-strength';

export function showStrength(box: HTMLElement): void {
  const field = box.querySelector<HTMLInputElement>('[autocomplete=new-password]');
  const meter = box.querySelector<HTMLElement>('[data-score]');
  const words = meter?.querySelector('p');
  if (!field || !meter || !words) return;
  const { score, verdict, missing } = strengthOf(field.value, Number(box.dataset.shortestPassword));
  meter.dataset.score = String(score);
  const verdicts = JSON.parse(meter.dataset.verdicts ?? '{}') as Record<Verdict, string>;
  words.textContent = verdict ? verdicts[verdict].replace('#', String(missing)) : '';
  // The server's refusal was of another password.
  box.querySelector('[role=alert]')?.replaceChildren();
  field.removeAttribute('aria-invalid');
}
