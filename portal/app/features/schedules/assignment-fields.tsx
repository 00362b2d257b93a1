import { anyOf, type Message } from '@muster/i18n';
import { msg, plural, useLingui } from '@muster/i18n/macro';
import { useState, type FormEvent, type ReactElement } from 'react';
import { FieldRow, SelectField, TextField, useFormat } from '../../components/index.ts';
import { LaterChange } from '../dates/confirm.tsx';
import { BEGINNING } from '../dates/dates.ts';
import { Cycles, FirstDays, firstDaysOf, namesOf, type AssignmentEffect } from './first-days.tsx';
import type { Schedule } from './schedule.ts';

/** While a year is being typed, a date field already reports the years 2, 20 and 202. */
const isWhole = (date: string): boolean => date.length === 10 && date >= BEGINNING && date < '2200';

export function AssignmentFields({
  schedules,
  initial,
  today,
  withPreview,
}: {
  schedules: Schedule[];
  initial: string;
  today: string;
  withPreview: boolean;
}): ReactElement {
  const { t } = useLingui();
  const [typed, setTyped] = useState({ scheduleId: initial, validFrom: today, cycleStart: '' });
  const onInput = ({ currentTarget }: FormEvent<HTMLInputElement | HTMLSelectElement>): void => {
    const { name, value } = currentTarget;
    setTyped((old) => ({ ...old, [name]: value }));
  };
  const { scheduleId, validFrom, cycleStart } = typed;
  const schedule = schedules.find(({ id }) => id === scheduleId);
  const rotates = schedule?.versions.some(
    ({ pattern }, index) =>
      pattern.kind === 'rotating' && (schedule.versions[index + 1]?.validFrom ?? '9') > validFrom,
  );
  const dayOne = cycleStart || validFrom;
  const days =
    schedule && isWhole(validFrom) && isWhole(dayOne)
      ? firstDaysOf(schedule, validFrom, dayOne)
      : [];
  return (
    <>
      <FieldRow>
        <SelectField
          name="scheduleId"
          label={t`Schedule`}
          defaultValue={initial}
          onInput={onInput}
          options={[
            ...schedules.map(({ id, name }) => ({ value: id, label: name })),
            { value: '', label: t`No schedule` },
          ]}
        />
        <TextField
          name="validFrom"
          label={t({ message: 'From', context: 'from a day on' })}
          type="date"
          defaultValue={today}
          onInput={onInput}
          required
          hint={t`A scheduled day without a punch counts as absence.`}
        />
        {rotates && (
          <TextField
            name="cycleStart"
            label={t`Day 1 falls on`}
            type="date"
            defaultValue={cycleStart}
            onInput={onInput}
            hint={t`Give each crew its own date. Left empty, it is the first day, and whoever has this rotation already stays in their cycle.`}
          />
        )}
      </FieldRow>
      {withPreview && days.length > 0 && (
        <FirstDays
          title={cycleStart ? t`The first days` : t`The first days, for whoever is new to it`}
          days={days}
        />
      )}
    </>
  );
}

function replacing({ schedule, sameDate, ...who }: AssignmentEffect['replaces'][number]): Message {
  const names = namesOf(who);
  if (!schedule) {
    return sameDate
      ? msg`${names}: it takes the place of the change to no schedule on the same day.`
      : msg`${names}: it replaces no schedule.`;
  }
  return sameDate
    ? msg`${names}: it takes the place of the change to “${schedule}” on the same day.`
    : msg`${names}: it replaces “${schedule}”.`;
}

function staying({ schedules, ...who }: AssignmentEffect['later'][number], date: string): Message {
  const names = namesOf(who);
  const named = schedules.flatMap((name) => (name ? [msg`“${name}”`] : []));
  if (named.length === 0) {
    return msg`${names}: the change to no schedule on ${date} stays, and overrides this from that day on.`;
  }
  const schedule = anyOf(named);
  return named.length < schedules.length
    ? msg`${names}: the change to ${schedule} or no schedule on ${date} stays, and overrides this from that day on.`
    : msg`${names}: the change to ${schedule} on ${date} stays, and overrides this from that day on.`;
}

/** What an assignment would do. */
export function AssignmentSummary({
  effect: { validFrom, changed, replaces, later, cycles },
  today,
}: {
  effect: AssignmentEffect;
  today: string;
}): ReactElement {
  const { t, say } = useLingui();
  const format = useFormat();
  const date = format.date(validFrom);
  return (
    <>
      <p>
        {changed > 0
          ? t`${plural(changed, { one: `From ${date}, the schedule changes for # person.`, other: `From ${date}, the schedule changes for # people.` })}`
          : t`They have this on ${date} already.`}{' '}
        {changed > 0 && validFrom < today && t`Days that have passed are counted again.`}
      </p>
      {replaces.map((old) => (
        <p key={`${old.schedule} ${old.sameDate}`}>{say(replacing(old))}</p>
      ))}
      {later.map((change) => (
        <LaterChange key={change.validFrom} date={change.validFrom}>
          {say(staying(change, format.date(change.validFrom)))}
        </LaterChange>
      ))}
      <Cycles cycles={cycles} />
    </>
  );
}
