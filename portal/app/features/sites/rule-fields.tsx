import { useState, type ComponentProps, type ReactElement } from 'react';
import {
  Card,
  Checkbox,
  FieldRow,
  SelectField,
  TextArea,
  TextField,
} from '../../components/index.ts';
import { weekdayName, WEEKDAYS } from '../dates/dates.ts';
import { toHours } from '../dates/hours.ts';
import { MOST_BREAKS, type Rules } from './site.ts';
import { ZoneField } from './zone-field.tsx';

type Part = (props: { rules: Rules }) => ReactElement;

function Hours({
  minutes,
  ...field
}: { minutes: number | null | undefined } & ComponentProps<typeof TextField>): ReactElement {
  return (
    <TextField
      type="number"
      step="any"
      min={1}
      max={24}
      defaultValue={toHours(minutes)}
      {...field}
    />
  );
}

function Choice({
  rules,
  rule,
  ...field
}: {
  rules: Rules;
  rule: 'weekStart' | 'shiftCounts' | 'roundingMinutes' | 'presence' | 'punchLevel';
  options: Record<string, string>;
  label: string;
  hint?: string;
}): ReactElement {
  return <SelectField name={`rules.${rule}`} defaultValue={rules[rule]} {...field} />;
}

const Days: Part = ({ rules }) => (
  <Card title="Days and nights">
    <FieldRow>
      <ZoneField name="rules.timeZone" defaultValue={rules.timeZone} />
      <Choice
        rules={rules}
        rule="weekStart"
        label="The week starts on"
        options={Object.fromEntries(WEEKDAYS.map((day, index) => [day, weekdayName(index)]))}
      />
    </FieldRow>
    <FieldRow>
      <TextField
        name="nightFrom"
        label="Night begins"
        type="time"
        defaultValue={rules.night?.slice(0, 5)}
        hint="Leave both empty to count no night work."
      />
      <TextField
        name="rules.night"
        label="Night ends"
        type="time"
        defaultValue={rules.night?.slice(6)}
      />
    </FieldRow>
    <FieldRow>
      <Choice
        rules={rules}
        rule="shiftCounts"
        label="A shift across midnight"
        options={{
          'start-day': 'Counts on the day it starts',
          'split-at-midnight': 'Is split at midnight',
        }}
      />
      <Hours
        name="rules.standardDayMinutes"
        label="Hours in a day of leave"
        minutes={rules.standardDayMinutes}
        hint="For people without a schedule."
        required
      />
    </FieldRow>
  </Card>
);

const Overtime: Part = ({ rules }) => {
  const limit = typeof rules.dailyOvertime === 'number' ? rules.dailyOvertime : undefined;
  const [mode, setMode] = useState(limit ? 'hours' : rules.dailyOvertime);
  return (
    <Card title="Overtime, lateness and rounding">
      <FieldRow>
        <SelectField
          name="overtime"
          label="Daily overtime"
          value={mode}
          onChange={(event) => setMode(event.target.value)}
          options={{
            schedule: 'Beyond the scheduled hours',
            hours: 'Beyond a number of hours',
            none: 'None',
          }}
        />
        {mode === 'hours' && (
          <Hours
            name="rules.dailyOvertime"
            label="Hours in a day"
            minutes={limit ?? 480}
            required
          />
        )}
        <Hours
          name="rules.weeklyOvertimeMinutes"
          label="Weekly overtime beyond (hours)"
          minutes={rules.weeklyOvertimeMinutes}
          max={168}
          hint="Leave it empty for none."
        />
      </FieldRow>
      <FieldRow>
        <TextField
          name="rules.graceMinutes"
          label="Grace (minutes)"
          type="number"
          min={0}
          max={240}
          required
          defaultValue={rules.graceMinutes}
          hint="Coming or going within this is not flagged."
        />
        <Choice
          rules={rules}
          rule="roundingMinutes"
          label="Rounding"
          hint="The punches themselves never change."
          options={{
            0: 'None',
            ...Object.fromEntries(
              [5, 6, 10, 15, 30].map((step) => [step, `To the nearest ${step} minutes`]),
            ),
          }}
        />
      </FieldRow>
    </Card>
  );
};

const Breaks: Part = ({ rules }) => (
  <Card
    title="Breaks and rest"
    description="Such as 30 minutes after 6 hours, and 45 in all after 9. Too little is flagged, never refused."
  >
    {Array.from(
      { length: Math.min(MOST_BREAKS, Math.max(2, rules.breaks.length + 1)) },
      (_, row) => (
        <div key={row} className="grid grid-cols-2 gap-4">
          <Hours
            name={`rules.breaks.${row}.afterMinutes`}
            label={`Break ${row + 1} is due after (hours)`}
            minutes={rules.breaks[row]?.afterMinutes}
            min={0}
          />
          <TextField
            name={`rules.breaks.${row}.minutes`}
            label={`Break ${row + 1}: minutes in all`}
            type="number"
            min={1}
            max={240}
            defaultValue={rules.breaks[row]?.minutes}
          />
        </div>
      ),
    )}
    <Checkbox
      name="rules.automaticBreaks"
      label="Deduct a break that was due and not taken"
      defaultChecked={rules.automaticBreaks}
    />
    <FieldRow>
      <Hours
        name="rules.restMinutes"
        label="Rest between shifts (hours)"
        minutes={rules.restMinutes}
        min={0}
        hint="Leave it empty for no check."
      />
      <TextField
        name="rules.abandonAfterHours"
        label="A check-out is forgotten after (hours)"
        type="number"
        min={1}
        max={48}
        defaultValue={rules.abandonAfterHours}
        required
      />
    </FieldRow>
  </Card>
);

const Presence: Part = ({ rules }) => (
  <Card title="Checking in">
    <FieldRow>
      <Choice
        rules={rules}
        rule="presence"
        label="People check in from"
        hint="For a QR code, pair a screen under Site screens."
        options={{
          none: 'Anywhere',
          network: 'The site’s networks',
          qr: 'The QR code on a site screen',
          'network-or-qr': 'Its networks or the QR code',
        }}
      />
      <TextArea
        name="rules.networks"
        label="Networks"
        rows={2}
        defaultValue={rules.networks.join('\n')}
        hint="One on each line, such as 192.0.2.0/24."
      />
    </FieldRow>
    <FieldRow>
      <Choice
        rules={rules}
        rule="punchLevel"
        label="Weakest proof"
        options={{ email: 'A mailed code', otp: 'An authenticator code', passkey: 'A passkey' }}
      />
      <TextField
        name="rules.punchMaxAgeSeconds"
        label="Oldest proof (seconds)"
        type="number"
        min={30}
        max={300}
        defaultValue={rules.punchMaxAgeSeconds}
        required
      />
    </FieldRow>
  </Card>
);

export const RuleFields: Part = ({ rules }) => (
  <>
    <Days rules={rules} />
    <Overtime rules={rules} />
    <Breaks rules={rules} />
    <Presence rules={rules} />
  </>
);
