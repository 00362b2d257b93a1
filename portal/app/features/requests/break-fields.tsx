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
  const [keys, setKeys] = useState(recorded.map((_, index) => index));
  const add = (): void => setKeys([...keys, Math.max(recorded.length - 1, ...keys) + 1]);
  return (
    <div className="space-y-4">
      {keys.map((key, index) => (
        <div
          key={key}
          className={`grid gap-x-4 gap-y-1 ${type === 'time' ? 'grid-cols-2' : 'sm:grid-cols-2'}`}
        >
          <TimeField
            name={`breaks.${index}.start`}
            label={`Break ${index + 1} from`}
            type={type}
            required
            defaultValue={recorded[key]?.start}
            failure={failure}
          />
          <TimeField
            name={`breaks.${index}.end`}
            label={`Break ${index + 1} until`}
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
            Remove break {index + 1}
          </ScriptButton>
        </div>
      ))}
      <ScriptButton variant="secondary" size="small" onClick={add}>
        Add a break
      </ScriptButton>
    </div>
  );
}
