import { useLingui } from '@muster/i18n/macro';
import { useState, type ReactElement } from 'react';
import {
  Card,
  Checkbox,
  DecimalField,
  FieldRow,
  ScriptButton,
  SelectField,
  TextField,
  useFormat,
} from '../../components/index.ts';
import { weekdayName } from '../dates/dates.ts';
import { toHours } from '../dates/hours.ts';
import type { Pattern, PlannedDay } from './schedule.ts';

const MOST_DAYS = 84;
const USUAL = { start: '09:00', end: '17:30', breakMinutes: 30 };

export const OFFICE_WEEK: Pattern = {
  kind: 'weekly',
  days: [USUAL, USUAL, USUAL, USUAL, USUAL, null, null],
  worksHolidays: false,
};

function DayFields({
  day,
  index,
  label,
}: {
  day: PlannedDay | undefined;
  index: number;
  label: string;
}): ReactElement {
  const { t } = useLingui();
  const flexible = day && 'targetMinutes' in day ? day : undefined;
  const fixed = day && 'start' in day ? day : USUAL;
  const [kind, setKind] = useState(flexible ? 'flexible' : day ? 'fixed' : 'off');
  const at = `pattern.days.${index}`;
  return (
    <div role="group" aria-label={label} className="grid grid-cols-2 gap-3 py-3 sm:grid-cols-4">
      <SelectField
        name={`dayKind.${index}`}
        label={label}
        options={{ fixed: t`Shift`, flexible: t`Flexible`, off: t`Day off` }}
        value={kind}
        onChange={(event) => setKind(event.target.value)}
      />
      {kind === 'fixed' && (
        <>
          <TextField
            name={`${at}.start`}
            label={t({ message: 'Start', context: 'shift' })}
            type="time"
            defaultValue={fixed.start}
            required
          />
          <TextField
            name={`${at}.end`}
            label={t({ message: 'End', context: 'shift' })}
            type="time"
            defaultValue={fixed.end}
            required
          />
          <DecimalField
            name={`${at}.breakMinutes`}
            label={t`Break (minutes)`}
            inputMode="numeric"
            defaultValue={fixed.breakMinutes}
          />
        </>
      )}
      {kind === 'flexible' && (
        <DecimalField
          name={`${at}.targetMinutes`}
          label={t`Hours`}
          defaultValue={toHours(flexible?.targetMinutes ?? 480)}
          required
        />
      )}
    </div>
  );
}

/** Gives every shift of the form the times of its first. */
function copyFirstShift(form: HTMLFormElement | null): void {
  for (const part of ['start', 'end', 'breakMinutes']) {
    const [first, ...others] = form?.querySelectorAll<HTMLInputElement>(`[name$=".${part}"]`) ?? [];
    for (const input of others) input.value = first?.value ?? '';
  }
}

export function PatternFields({ pattern }: { pattern: Pattern }): ReactElement {
  const { t } = useLingui();
  const format = useFormat();
  const [kind, setKind] = useState<string>(pattern.kind);
  const [cycle, setCycle] = useState(String(pattern.days.length));
  const weekly = kind === 'weekly';
  const length = weekly ? 7 : Math.min(MOST_DAYS, Math.max(1, Math.floor(Number(cycle))));
  return (
    <Card
      title={t({ message: 'Hours', context: 'of a schedule' })}
      description={t`On the clock of each person’s site. A shift that ends before it starts runs into the next day.`}
    >
      <FieldRow>
        <SelectField
          name="pattern.kind"
          label={t`Repeats`}
          value={kind}
          onChange={(event) => setKind(event.target.value)}
          options={{ weekly: t`Every week`, rotating: t`As a rotation` }}
        />
        {!weekly && (
          <TextField
            name="cycleDays"
            label={t`Days in the rotation`}
            type="number"
            min={1}
            max={MOST_DAYS}
            required
            value={cycle}
            onChange={(event) => setCycle(event.target.value)}
          />
        )}
      </FieldRow>
      <ScriptButton
        variant="secondary"
        size="small"
        onClick={({ currentTarget }) => copyFirstShift(currentTarget.form)}
      >
        {t`Make all shifts like the first`}
      </ScriptButton>
      <div className="my-4 divide-y border-y">
        {Array.from({ length }, (_, index) => (
          <DayFields
            key={index}
            index={index}
            day={pattern.days[index]}
            label={weekly ? weekdayName(format, index) : t`Day ${{ number: index + 1 }}`}
          />
        ))}
      </div>
      <Checkbox
        name="pattern.worksHolidays"
        label={t`Shifts on holidays are worked as usual`}
        defaultChecked={pattern.worksHolidays}
      />
    </Card>
  );
}
