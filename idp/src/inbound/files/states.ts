// How files say whether a person is active.
import type { Message } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { headerKey, quote, type Source, type UnreadColumn } from '@muster/tables/read';

const meaning = (words: string, value: boolean): [string, boolean][] =>
  words.split(/\s+/).map((word) => [word, value]);

const YES_OR_NO = new Map([
  ...meaning('yes y true t 1 x ja j wahr oui vrai si verdadero ya iya benar', true),
  ...meaning('no n false f 0 nein falsch non faux nee falso tidak tdk salah', false),
]);

/** With the states that Google Workspace and Okta export. */
const STATES = new Map([
  ...meaning('active activated enabled employed onleave aktiv actif activo actief', true),
  ...meaning('staged provisioned recovery passwordexpired lockedout', true),
  ...meaning('inactive disabled suspended archived deactivated deprovisioned blocked', false),
  ...meaning('terminated resigned retired left leaver former inaktiv gesperrt', false),
  ...meaning('ausgeschieden ausgetreten inactif inactivo inactief', false),
  ...meaning(
    'aktiviert beschaftigt beurlaubt elternzeit activa alta dealta enactivo aktif cuti',
    true,
  ),
  ...meaning('deaktiviert ehemalig inactiva baja debaja desactivado desactivada bloqueado', false),
  ...meaning('bloqueada suspendido suspendida jubilado jubilada nonaktif tidakaktif', false),
  ...meaning('dinonaktifkan diblokir resign keluar berhenti pensiun phk', false),
]);

const isYesOrNo = (cell: string): boolean => YES_OR_NO.has(headerKey(cell));
export const isState = (cell: string): boolean => isYesOrNo(cell) || STATES.has(headerKey(cell));

type StateField = 'active' | 'blocked' | 'newStatus';

/** Whether the account is active, or why that cannot be told. */
export type StateReader = (
  values: Partial<Record<StateField, string>>,
) => boolean | Message | undefined;

const INDONESIAN = /^nama|aktif|blokir|karyawan|pegawai|^statusakun/;
const SPANISH = /^(?:en|in)?activ[oa]|^bloquead|^desactivad/;

export function stateReader({ columns }: Source): StateReader {
  const headersFit = (pattern: RegExp, only?: StateField): boolean =>
    columns.some(
      ({ header, field }) => (!only || field === only) && pattern.test(headerKey(header)),
    );
  const [hasIndonesian, hasSpanish] = [headersFit(INDONESIAN), headersFit(SPANISH)];

  // T is true, or "tidak". Only the column's own header can tell.
  function yesOrNo(field: StateField, cell: string): boolean | undefined {
    const key = headerKey(cell);
    if (key === 't' && hasIndonesian) return headersFit(INDONESIAN, field) ? false : undefined;
    return key === 's' && hasSpanish ? true : YES_OR_NO.get(key);
  }

  return ({ active, blocked, newStatus }) => {
    const isBlocked = blocked === undefined ? undefined : yesOrNo('blocked', blocked);
    if (blocked !== undefined && isBlocked === undefined) {
      return msg`${{ cell: quote(blocked) }} does not say whether sign-in is blocked. Write yes or no.`;
    }
    const state = newStatus ?? active;
    if (isBlocked || state === undefined) return isBlocked === undefined ? undefined : !isBlocked;
    return (
      yesOrNo(newStatus === undefined ? 'active' : 'newStatus', state) ??
      STATES.get(headerKey(state)) ??
      msg`${{ cell: quote(state) }} does not say whether the account is active. Write yes or no, or map the column to nothing.`
    );
  };
}

const anyOf = (patterns: string): RegExp => new RegExp(patterns.split(/\s+/).join('|'));

// These are matched against a header's key.
const ABOUT_OTHER_THINGS = anyOf(`2sv mfa 2fa factor password passwort marital familien licen lizenz
  sync mail verif protection director lastactiv activity disabilit civil kawin nikah pajak ptkp`);
const EMPLOYMENT_STATE = anyOf(`(?:employment|employee|worker|staff|hr|work|user|account)status$
  (?:mitarbeiter|beschaftigungs|konto)status`);
const STATE =
  anyOf(`acti[vf] aktiv actief enabl disabl suspend terminat (?<!c)lock sperr archiv delet
  geloscht employed current(?:employee)?$ leaver left retired resigned ausgeschieden stat(?:us|e|ut) estado
  situacion aktif blokir bloquead ^baja$`);
const LEAVING_DATE = anyOf(`terminat termdate (?:end|exit|leaving|separation|resignation)date
  dateof(?:exit|leaving) last(?:working)?day employmentend contractend austritt datedesortie
  vertragsende beschaftigungsende ^(?:f|fecha(?:de)?)?(?:baja|cese)$ fechadebaja fin(?:de|del)?contrato
  (?:tanggal|tgl)(?:keluar|berhenti|resign) akhirkontrak uitdienst`);

/** What an unread column looks like, if leaving it out could give a leaver an account. */
export function looksLikeState(
  { header, name: column, values }: UnreadColumn<string>,
  found: ReadonlySet<string>,
): Message | undefined {
  const key = headerKey(header);
  if (ABOUT_OTHER_THINGS.test(key)) return undefined;
  const words = values.map(headerKey);
  const states = words.filter((word) => STATES.has(word)).length;
  // A single letter is a code, such as A for active. Two would be a state of the USA.
  const isFlag = words.every((word) => YES_OR_NO.has(word) || word.length <= 1);
  const seemsState = STATE.test(key)
    ? EMPLOYMENT_STATE.test(key) || states > 0 || (isFlag && key !== 'state')
    : states * 2 > words.length;
  const saysWhoLeft = ['active', 'blocked', 'newStatus'].some((field) => found.has(field));
  if (LEAVING_DATE.test(key) && !(seemsState && words.length > 0)) {
    return saysWhoLeft
      ? undefined
      : msg`Column ${column} looks like the day on which a person left, but would not be read.`;
  }
  return seemsState
    ? msg`Column ${column} looks like whether a person is active, but would not be read.`
    : undefined;
}
