import { useLingui } from '@muster/i18n/macro';
import { useState, type ReactElement } from 'react';
import type { Failure } from '../../../src/api/refusal.ts';
import { ScriptButton } from '../../components/index.ts';
import { TimeField } from '../punches/time-field.tsx';
import type { TypedTimes } from './typed-times.ts';

export function BreakFields({
  recorded,
  isOpen,
  type,
  failure,
}: {
  recorded: TypedTimes['breaks'];
  /** The person is still checked in, so a break may still be running. */
  isOpen: boolean;
  type: 'time' | 'datetime-local';
  failure: Failure | undefined;
}): ReactElement {
  const { t } = useLingui();
  const [keys, setKeys] = useState(recorded.map((_, index) => index));
  const unused = Math.max(recorded.length - 1, ...keys) + 1;
  const resize = (length: number): void =>
    setKeys(Array.from({ length }, (_, index) => keys[index] ?? unused + index));
  return (
    <div className="space-y-4">
      {/* Through this field, a draft brings its rows back. */}
      <input
        hidden
        name="breakRows"
        value={keys.length}
        onChange={({ target }) => resize(Number(target.value))}
      />
      {keys.map((key, index) => (
        <div
          key={key}
          className={`grid gap-x-4 gap-y-1 ${type === 'time' ? 'grid-cols-2' : 'sm:grid-cols-2'}`}
        >
          <TimeField
            name={`breaks.${index}.start`}
            label={t`Break ${{ number: index + 1 }} from`}
            type={type}
            required
            defaultValue={recorded[key]?.start}
            failure={failure}
          />
          <TimeField
            name={`breaks.${index}.end`}
            label={t`Break ${{ number: index + 1 }} until`}
            type={type}
            required={!(isOpen && recorded[key]?.end === '')}
            defaultValue={recorded[key]?.end}
            failure={failure}
          />
          <ScriptButton
            variant="quiet"
            size="small"
            className="col-span-full w-fit"
            onClick={() => setKeys(keys.filter((other) => other !== key))}
          >
            {t`Remove break ${{ number: index + 1 }}`}
          </ScriptButton>
        </div>
      ))}
      <ScriptButton variant="secondary" size="small" onClick={() => resize(keys.length + 1)}>
        {t`Add a break`}
      </ScriptButton>
    </div>
  );
}
