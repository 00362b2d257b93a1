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
          label="Schedule"
          defaultValue={initial}
          onInput={onInput}
          options={[
            ...schedules.map(({ id, name }) => ({ value: id, label: name })),
            { value: '', label: 'No schedule' },
          ]}
        />
        <TextField
          name="validFrom"
          label="From"
          type="date"
          defaultValue={today}
          onInput={onInput}
          required
          hint="A scheduled day without a punch counts as absence."
        />
        {rotates && (
          <TextField
            name="cycleStart"
            label="Day 1 falls on"
            type="date"
            defaultValue={cycleStart}
            onInput={onInput}
            hint="Give each crew its own date. Left empty, it is the first day, and whoever has this rotation already stays in their cycle."
          />
        )}
      </FieldRow>
      {withPreview && days.length > 0 && (
        <FirstDays
          title={cycleStart ? 'The first days' : 'The first days, for whoever is new to it'}
          days={days}
        />
      )}
    </>
  );
}

/** What an assignment would do. */
export function AssignmentSummary({
  effect: { validFrom, changed, replaces, later, cycles },
  today,
}: {
  effect: AssignmentEffect;
  today: string;
}): ReactElement {
  const format = useFormat();
  const from = format.date(validFrom);
  const nameOf = (schedule: string | null): string => (schedule ? `“${schedule}”` : 'no schedule');
  return (
    <>
      <p>
        {changed > 0
          ? `From ${from}, the schedule changes for ${format.count(changed, 'person', 'people')}.`
          : `They have this on ${from} already.`}
        {changed > 0 && validFrom < today && ' Days that have passed are counted again.'}
      </p>
      {replaces.map(({ schedule, sameDate, ...who }) => (
        <p key={`${schedule} ${sameDate}`}>
          {namesOf(format, who)}:{' '}
          {sameDate
            ? `it takes the place of the change to ${nameOf(schedule)} on the same day.`
            : `it replaces ${nameOf(schedule)}.`}
        </p>
      ))}
      {later.map(({ validFrom: date, schedules, ...who }) => (
        <LaterChange key={date} date={date}>
          {namesOf(format, who)}: the change to {schedules.map(nameOf).join(' or ')} on{' '}
          {format.date(date)} stays, and overrides this from that day on.
        </LaterChange>
      ))}
      <Cycles cycles={cycles} />
    </>
  );
}
