import { createHash } from 'node:crypto';
import { sentences, type Message } from '@muster/i18n';
import { msg, plural } from '@muster/i18n/macro';
import type { Format } from '../../format/format.ts';
import type { Fields } from '../../server/index.server.ts';
import type { Question } from './confirm.tsx';
import type { Versioned } from './dates.ts';

/**
 * The action's answer while HR has yet to see this very effect. So a change to the form, or one by
 * someone else meanwhile, asks again.
 */
export function unlessSeen<Effect>(
  { text }: Fields,
  effect: Effect,
): { data: Question<Effect>; unsaved: true } | undefined {
  const seen = createHash('sha256').update(JSON.stringify(effect)).digest('base64url');
  return text('seen') === seen ? undefined : { data: { effect, seen }, unsaved: true };
}

/** The later changes that HR ticked, of those that are still there. */
export const ticked = ({ all }: Fields, later: { validFrom: string }[]): string[] =>
  all('withdraw').filter((date) => later.some(({ validFrom }) => validFrom === date));

interface VersionEffect {
  validFrom: string;
  replaces: { validFrom: string; differs: string[] };
  later: { validFrom: string; differs: string[] }[];
}

/** New rules or hours that leave the past and every other version alone need no second look. */
export function needsALook({ validFrom, replaces, later }: VersionEffect, today: string): boolean {
  const rewrites = validFrom < today || validFrom === replaces.validFrom;
  return later.length > 0 || (rewrites && replaces.differs.length > 0);
}

export function savedMessage(
  format: Format,
  kind: Versioned,
  { replaces, later }: VersionEffect,
  withdrawn: string[],
): Message {
  const next = later.find((each) => !withdrawn.includes(each.validFrom) && each.differs.length > 0);
  const date = next ? format.date(next.validFrom) : '';
  const words = {
    rules: {
      saved: msg`The rules were saved.`,
      unchanged: msg`These rules apply on that date already.`,
      followed: msg`Other rules apply from ${date}.`,
    },
    hours: {
      saved: msg`The hours were saved.`,
      unchanged: msg`These hours apply on that date already.`,
      followed: msg`Other hours apply from ${date}.`,
    },
  }[kind];
  const count = withdrawn.length;
  return sentences(
    replaces.differs.length > 0 ? words.saved : words.unchanged,
    count > 0 &&
      msg`${plural(count, { one: '# later change was withdrawn.', other: '# later changes were withdrawn.' })}`,
    next && words.followed,
  );
}
