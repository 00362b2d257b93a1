import { sentences } from '@muster/i18n';
import { msg, plural, useLingui } from '@muster/i18n/macro';
import { useEffect, useRef, useState, type ReactElement } from 'react';
import { Link } from 'react-router';
import {
  Card,
  hasRole,
  Notice,
  Progress,
  ScriptButton,
  TextField,
  useFormat,
  useViewer,
} from '../../components/index.ts';
import { runCheck, type Check, type Service } from './run-check.ts';

const MOST_SHOWN = 100;

function Findings({ findings }: Pick<Check, 'findings'>): ReactElement {
  const { t } = useLingui();
  const count = findings.length - MOST_SHOWN;
  return (
    <Notice tone="error" title={t`The records are not intact`}>
      <ol className="mt-2 list-decimal space-y-1 pl-5">
        {findings.slice(0, MOST_SHOWN).map(({ message, intervalId }, index) => (
          <li key={index} className="wrap-anywhere">
            {message}{' '}
            {intervalId && (
              <Link
                to={`/attendances/${intervalId}`}
                className="font-semibold text-current underline"
              >
                {t({ message: 'Open', context: 'verb' })}
              </Link>
            )}
          </li>
        ))}
      </ol>
      {count > 0 && (
        <p className="mt-2">{t`${plural(count, { one: 'And # more.', other: 'And # more.' })}`}</p>
      )}
    </Notice>
  );
}

function useCheck(services: Service[]): [Check | undefined, (seal?: string) => void] {
  const [check, setCheck] = useState<Check>();
  const running = useRef<AbortController>(undefined);
  useEffect(() => () => running.current?.abort(), []);

  function start(seal = ''): void {
    if (check?.state === 'running') return;
    running.current = new AbortController();
    void runCheck(services, seal, running.current.signal, setCheck);
  }
  return [check, start];
}

function Outcome({ check, counts }: { check: Check; counts: string }): ReactElement {
  const { t, say } = useLingui();
  return (
    <>
      {check.state === 'running' && (
        <Progress
          label={say(sentences(msg`Checking.`, counts))}
          value={check.progress || undefined}
        />
      )}
      {check.state === 'failed' && (
        <Notice tone="error" title={t`The check did not finish`}>
          {check.problem && say(check.problem)}
        </Notice>
      )}
      {check.findings.length > 0 && <Findings findings={check.findings} />}
      {check.state === 'done' && check.findings.length === 0 && (
        <Notice tone="success" title={t`The records are intact`}>
          {counts}
        </Notice>
      )}
    </>
  );
}

/** All that attendance stores, and the IdP's audit log for those who may read it. */
export function Verification(): ReactElement {
  const { t } = useLingui();
  const withIdentity = hasRole(useViewer(), 'admin', 'auditor');
  const [check, start] = useCheck(withIdentity ? ['attendance', 'identity'] : ['attendance']);
  const { number } = useFormat();
  const counts = ({ facts, rows, seals, auditEntries }: Check): string =>
    t`Records checked: ${{ records: number(facts) }}. Rules, people and decisions: ${{ rows: number(rows) }}. Seals: ${{ seals: number(seals) }}. Audit entries: ${{ entries: number(auditEntries) }}.`;
  return (
    <Card
      title={t`Check the records`}
      description={
        withIdentity
          ? t`Recomputes every chain and seal, and names what was changed, removed or inserted: a punch, a rule, a decision, a lock, or an entry of either audit log.`
          : t`Recomputes every chain and seal, and names what was changed, removed or inserted: a punch, a rule, a decision, a lock, or an entry of the attendance audit log.`
      }
    >
      <form
        className="space-y-4"
        onSubmit={(event) => {
          event.preventDefault();
          start((new FormData(event.currentTarget).get('seal') as string).trim());
        }}
      >
        <TextField
          name="seal"
          label={t`A seal’s hash that you noted earlier (optional)`}
          hint={t`Shows whether the newest seals were removed along with records.`}
          autoComplete="off"
          spellCheck={false}
        />
        <ScriptButton type="submit" aria-disabled={check?.state === 'running'}>
          {t`Check now`}
        </ScriptButton>
      </form>
      {check && <Outcome check={check} counts={counts(check)} />}
    </Card>
  );
}

/** The IdP's audit log alone, for an admin, who has no Evidence page. */
export function AuditLogCheck(): ReactElement {
  const { t } = useLingui();
  const [check, start] = useCheck(['identity']);
  const { number } = useFormat();
  return (
    <div className="space-y-3">
      <ScriptButton
        variant="secondary"
        size="small"
        aria-disabled={check?.state === 'running'}
        onClick={() => start()}
      >
        {t`Check that nothing was altered`}
      </ScriptButton>
      {check && (
        <Outcome
          check={check}
          counts={t`Entries checked: ${{ count: number(check.auditEntries) }}.`}
        />
      )}
    </div>
  );
}
