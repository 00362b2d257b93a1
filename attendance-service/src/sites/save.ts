import { randomInt } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { sentences, type Message } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { ApiError, refuseField } from '@muster/service-kit/http';
import type { Models, Tx } from '../runtime.ts';
import { UNNAMED_HOLIDAY } from '../stored-words.ts';
import { type Applying, noteEffect } from './applying.ts';
import { addDays, BEGINNING, toDateColumn } from './dates.ts';
import { type Holiday, MAX_HOLIDAYS, type SiteDefinition } from './definition.ts';
import type { SiteRules } from './rules.ts';
import { markShiftsAcrossLock } from './shifts-across-lock.ts';
import type { Site } from './site.ts';
import { effectOf } from './versions.ts';

export type SavedSite = Site & { key: string };

/** What a change did, for the audit log. Empty when it did nothing. */
export type Changes = Record<string, unknown>;

/** `refusal` says what would change a locked month of the site. */
export function lockedError(site: Site, refusal: Message, pointer: string): ApiError {
  const day = addDays(site.locked?.to ?? BEGINNING, 1);
  return refuseField(pointer, 'period_locked', sentences(refusal, msg`Use ${day} or later.`), 409);
}

export async function insertSite(tx: Models, definition: SiteDefinition): Promise<Changes> {
  const { key, name = key, holidays = [], validFrom: _, ...rules } = definition;
  const days = holidays.map((day) => ({
    date: toDateColumn(day.date),
    name: day.name ?? UNNAMED_HOLIDAY,
  }));
  await tx.site.create({
    data: {
      key,
      name,
      // A replica's copy must not take this site for an earlier one with the same key.
      revision: randomInt(2 ** 30),
      rules: { create: { validFrom: toDateColumn(BEGINNING), rules } },
      holidays: { createMany: { data: days, skipDuplicates: true } },
    },
  });
  return { name, rules, holidays };
}

export function refuseLockedRules(site: Site, validFrom: string, at = ''): void {
  if (site.locked && validFrom <= site.locked.to) {
    const refusal = msg`Rules from ${{ day: validFrom }} would change a locked month of ${{ site: site.name }}.`;
    throw lockedError(site, refusal, `${at}/validFrom`);
  }
}

/** Rules apply from their date until the next version's. */
export async function saveRules(
  tx: Tx,
  site: SavedSite,
  { validFrom, rules }: { validFrom: string; rules: SiteRules },
  at = '',
): Promise<Changes> {
  if (isDeepStrictEqual(site.rulesOn(validFrom), rules)) return {};
  refuseLockedRules(site, validFrom, at);
  const id = { siteKey: site.key, validFrom: toDateColumn(validFrom) };
  await tx.prisma.siteRuleVersion.upsert({
    where: { siteKey_validFrom: id },
    create: { ...id, rules },
    update: { rules },
  });
  await markShiftsAcrossLock(tx, site, [validFrom]);
  return { validFrom, rules };
}

/** The rules before each of those versions then go on. */
export async function withdrawRules(
  tx: Tx,
  site: SavedSite,
  dates: string[],
  at = '',
): Promise<Changes> {
  if (dates.length === 0) return {};
  const locked = dates.find((date) => site.locked && date <= site.locked.to);
  if (locked) {
    const refusal = msg`Withdrawing the rules from ${{ day: locked }} would change a locked month of ${{ site: site.name }}.`;
    throw lockedError(site, refusal, at);
  }
  await tx.prisma.siteRuleVersion.deleteMany({
    where: { siteKey: site.key, validFrom: { in: dates.map(toDateColumn) } },
  });
  await markShiftsAcrossLock(tx, site, dates);
  return { rulesWithdrawn: dates.join(', ') };
}

export async function saveHolidays(
  tx: Tx,
  site: SavedSite,
  { add = [], remove = [] }: { add?: Holiday[]; remove?: string[] },
  at = '',
): Promise<Changes> {
  const known = site.holidays;
  const named = new Map(
    add.map(({ date, name }) => [date, name ?? known.get(date) ?? UNNAMED_HOLIDAY]),
  );
  const added = [...named].filter(([date, name]) => known.get(date) !== name);
  const removed = remove.filter((date) => known.has(date));
  const fresh = [...named.keys()].filter((date) => !known.has(date));
  if (added.length + removed.length === 0) return {};

  const locked = [...fresh, ...removed].find((date) => site.isLocked(date));
  if (locked) {
    const refusal = msg`The holiday on ${{ day: locked }} would change a locked month of ${{ site: site.name }}.`;
    throw lockedError(site, refusal, `${at}/holidays`);
  }
  if (known.size + fresh.length - removed.length > MAX_HOLIDAYS) {
    const detail = msg`A site has at most ${{ most: MAX_HOLIDAYS }} holidays.`;
    throw refuseField(`${at}/holidays`, 'too_many_holidays', detail, 409);
  }
  const siteKey = site.key;
  const replaced = [...removed, ...added.map(([date]) => date)].map(toDateColumn);
  await tx.prisma.holiday.deleteMany({ where: { siteKey, date: { in: replaced } } });
  await tx.prisma.holiday.createMany({
    data: added.map(([date, name]) => ({ siteKey, date: toDateColumn(date), name })),
  });
  await markShiftsAcrossLock(tx, site, [...fresh, ...removed]);
  return { holidaysAdded: Object.fromEntries(added), holidaysRemoved: removed };
}

/** Makes a site match its definition. Holidays that have passed stay, listed or not. */
export async function updateSite(
  tx: Tx,
  site: SavedSite,
  definition: SiteDefinition,
  today: string,
  applying: Applying,
): Promise<Changes> {
  const { at, note } = applying;
  const { key: _, name = site.name, holidays, validFrom = today, ...rules } = definition;
  const listed = new Set(holidays?.map((day) => day.date) ?? site.holidays.keys());
  const remove = [...site.holidays.keys()].filter((date) => date > today && !listed.has(date));
  if (remove.length > 0) {
    note(msg`These holidays are not listed, and go: ${{ days: remove.join(', ') }}.`);
  }
  const later = noteEffect(applying, 'rules', effectOf(site.versions, 'rules', validFrom, rules));
  if (name !== site.name) await tx.prisma.site.update({ where: { key: site.key }, data: { name } });
  return {
    ...(name !== site.name && { name }),
    ...(await saveRules(tx, site, { validFrom, rules }, at)),
    ...(await withdrawRules(tx, site, later, at)),
    ...(await saveHolidays(tx, site, { add: holidays ?? [], remove }, at)),
  };
}
