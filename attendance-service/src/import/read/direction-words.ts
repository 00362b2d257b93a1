import { headerKey } from '@muster/tables/read';
import type { PunchKind } from '../../facts/fact.ts';
import { names } from './headers.ts';

const WORDS: Record<PunchKind, string> = {
  in: `in, i, check in, checked in, clock in, punch in, sign in, C/In, overtime in, duty on, start, entry,
    Kommen, kommt, ein, entrée, entrada, Kommen-Buchung, einstempeln, eingestempelt, Arbeitsbeginn,
    fichar entrada, masuk, datang, absen masuk, scan masuk, C/Masuk, lembur masuk`,
  out: `out, o, check out, checked out, clock out, punch out, sign out, C/Out, overtime out, duty off, end,
    exit, Gehen, geht, aus, sortie, salida, Gehen-Buchung, ausstempeln, ausgestempelt, Arbeitsende,
    fichar salida, pulang, keluar, absen pulang, absen keluar, scan pulang, scan keluar, C/Keluar,
    lembur keluar`,
  break_start: `break start, start break, break out, Pausenbeginn, Pause Anfang, Pause Beginn,
    inicio pausa, inicio de pausa, inicio de la pausa, inicio descanso, inicio de descanso,
    mulai istirahat, istirahat mulai, istirahat keluar, keluar istirahat`,
  break_end: `break end, end break, break in, Pausenende, Pause Ende, fin pausa, fin de pausa,
    fin de la pausa, fin descanso, fin de descanso, selesai istirahat, istirahat selesai,
    istirahat masuk, kembali istirahat`,
};

const KIND_OF_WORD = new Map(
  Object.entries(WORDS).flatMap(([kind, words]) =>
    names(words).map((word) => [headerKey(word), kind as PunchKind]),
  ),
);

export const kindOfWord = (direction: string): PunchKind | undefined =>
  KIND_OF_WORD.get(direction) ?? KIND_OF_WORD.get(headerKey(direction));

export const isCode = (direction: string): boolean => /^\d{1,3}(?:\.0+)?$/.test(direction);

/** What numbered directions mean. The first is ZKTeco's: work, a break and overtime, two each. */
export const CODES = {
  '0-is-in': ['in', 'out', 'out', 'in', 'in', 'out'],
  '1-is-in': ['out', 'in', 'out'],
} satisfies Record<string, PunchKind[]>;
export type Codes = keyof typeof CODES;
