import { msg, Trans, useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { Link } from 'react-router';
import { Badge, Card, FormDialog, Notice, useFormat } from '../../components/index.ts';
import { addDays, BEGINNING, type Versioned } from './dates.ts';

/** Something that changes from a date on. Its versions come oldest first. */
interface Dated<Version extends { validFrom: string }> {
  today: string;
  versions: Version[];
}

export function versionOn<Version extends { validFrom: string }>(
  { versions }: Dated<Version>,
  date: string,
): Version | undefined {
  return versions.findLast(({ validFrom }) => validFrom <= date);
}

interface VersionsProps {
  of: Dated<{ validFrom: string }> & { etag: string };
  kind: Versioned;
  shown: string | undefined;
  editable: boolean;
  lockedTo?: string | undefined;
}

const WORDS = {
  rules: {
    first: msg`The first rules`,
    notInForce: msg`These rules are not in force`,
    afterWithdrawal: msg`Its days are counted by the rules before it.`,
  },
  hours: {
    first: msg`The first hours`,
    notInForce: msg`These hours are not in force`,
    afterWithdrawal: msg`Its days are counted by the hours before it.`,
  },
};

/** Says when the version on the page is not the one in force, or will not stay so. */
export function VersionNotice({
  of,
  kind,
  shown = BEGINNING,
}: Pick<VersionsProps, 'of' | 'kind' | 'shown'>): ReactElement | null {
  const { t, say } = useLingui();
  const format = useFormat();
  const next = of.versions.find(({ validFrom }) => validFrom > shown)?.validFrom;
  const inForce = versionOn(of, of.today)?.validFrom ?? BEGINNING;
  const lastDay = next ? format.date(addDays(next, -1)) : '';
  if (next && next <= of.today) {
    const date = format.date(inForce);
    return (
      <Notice tone="warning" title={say(WORDS[kind].notInForce)}>
        <Trans>
          They applied until {lastDay}. Today, <Link to={`?on=${inForce}`}>those from {date}</Link>{' '}
          override them.
        </Trans>
      </Notice>
    );
  }
  if (!next && shown <= of.today) return null;

  const firstDay = format.date(shown);
  const date = next && format.date(next);
  const { planned, followed } = {
    rules: {
      planned: t`These rules are planned, and begin on ${firstDay}.`,
      followed: (
        <Trans>
          These rules apply until {lastDay}. Then <Link to={`?on=${next}`}>those from {date}</Link>{' '}
          take over.
        </Trans>
      ),
    },
    hours: {
      planned: t`These hours are planned, and begin on ${firstDay}.`,
      followed: (
        <Trans>
          These hours apply until {lastDay}. Then <Link to={`?on=${next}`}>those from {date}</Link>{' '}
          take over.
        </Trans>
      ),
    },
  }[kind];
  return (
    <Notice>
      {shown > of.today && planned} {next && followed}
    </Notice>
  );
}

/** The page shows the version of `?on=`, and takes the intent `withdraw`. */
export function Versions(props: VersionsProps): ReactElement {
  const { t, say } = useLingui();
  const { of, kind, shown, editable, lockedTo = BEGINNING } = props;
  const format = useFormat();
  const inForce = versionOn(of, of.today)?.validFrom;
  return (
    <Card title={t`Versions`}>
      <ul className="space-y-2 text-sm">
        {of.versions.toReversed().map(({ validFrom }) => {
          const label =
            validFrom === BEGINNING
              ? say(WORDS[kind].first)
              : t`From ${{ date: format.date(validFrom) }}`;
          return (
            <li key={validFrom} className="flex min-h-9 flex-wrap items-center gap-3">
              {validFrom === shown ? (
                <strong>{t`${{ version: label }} (shown)`}</strong>
              ) : (
                <Link to={`?on=${validFrom}`}>{label}</Link>
              )}
              {validFrom === inForce && <Badge tone="success">{t`In force`}</Badge>}
              {validFrom > of.today && <Badge>{t`Planned`}</Badge>}
              {editable && validFrom > lockedTo && (
                <FormDialog
                  label={t`Withdraw`}
                  fullLabel={t`Withdraw: ${{ subject: label }}`}
                  size="small"
                  variant="danger"
                  title={t`Withdraw this change?`}
                  description={say(WORDS[kind].afterWithdrawal)}
                  intent="withdraw"
                  values={{ validFrom, etag: of.etag }}
                />
              )}
            </li>
          );
        })}
      </ul>
    </Card>
  );
}
