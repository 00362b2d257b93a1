import { useEffect, useRef, useState, type ReactElement } from 'react';
import { Link } from 'react-router';
import {
  Card,
  Notice,
  Progress,
  ScriptButton,
  TextField,
  useFormat,
} from '../../components/index.ts';
import { runCheck, type Check } from './run-check.ts';

const MOST_SHOWN = 100;

function Findings({ findings }: Pick<Check, 'findings'>): ReactElement {
  const format = useFormat();
  return (
    <Notice tone="error" title="The records are not intact">
      <ol className="mt-2 list-decimal space-y-1 pl-5">
        {findings.slice(0, MOST_SHOWN).map(({ message, intervalId }) => (
          <li key={message}>
            {message}{' '}
            {intervalId && (
              <Link
                to={`/attendances/${intervalId}`}
                className="font-semibold text-current underline"
              >
                Open
              </Link>
            )}
          </li>
        ))}
      </ol>
      {findings.length > MOST_SHOWN && (
        <p className="mt-2">And {format.number(findings.length - MOST_SHOWN)} more.</p>
      )}
    </Notice>
  );
}

export function Verification(): ReactElement {
  const [check, setCheck] = useState<Check>();
  const running = useRef<AbortController>(undefined);
  const format = useFormat();
  useEffect(() => () => running.current?.abort(), []);

  function start(form: HTMLFormElement): void {
    if (check?.state === 'running') return;
    running.current = new AbortController();
    void runCheck(String(new FormData(form).get('seal')).trim(), running.current.signal, setCheck);
  }

  const counts =
    check &&
    `Records checked: ${format.number(check.facts)}. Seals: ${format.number(check.seals)}.`;
  return (
    <Card
      title="Check the records"
      description="Recomputes every chain and seal, and names each person’s first record that was changed, removed or inserted."
    >
      <form
        className="space-y-4"
        onSubmit={(event) => {
          event.preventDefault();
          start(event.currentTarget);
        }}
      >
        <TextField
          name="seal"
          label="A seal’s hash that you noted earlier (optional)"
          hint="Shows whether the newest seals were removed along with records."
          autoComplete="off"
          spellCheck={false}
        />
        <ScriptButton type="submit" aria-disabled={check?.state === 'running'}>
          Check now
        </ScriptButton>
      </form>
      {check?.state === 'running' && (
        <Progress label={`Checking. ${counts}`} value={check.progress} />
      )}
      {check?.state === 'failed' && (
        <Notice tone="error" title="The check did not finish">
          {check.problem}
        </Notice>
      )}
      {check && check.findings.length > 0 && <Findings findings={check.findings} />}
      {check?.state === 'done' && check.findings.length === 0 && (
        <Notice tone="success" title="The records are intact">
          {counts}
        </Notice>
      )}
    </Card>
  );
}
