import type { ReactElement } from 'react';
import { Link } from 'react-router';
import { Badge, Card, FormDialog, useFormat } from '../../components/index.ts';
import { BEGINNING } from './dates.ts';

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
  of: Dated<{ validFrom: string }>;
  /** What a version holds. */
  noun: 'rules' | 'hours';
  shown: string | undefined;
  editable: boolean;
  lockedTo?: string | undefined;
}

/** The page shows the version of `?on=`, and takes the intent `withdraw`. */
export function Versions(props: VersionsProps): ReactElement {
  const { of, noun, shown, editable, lockedTo = BEGINNING } = props;
  const format = useFormat();
  const inForce = versionOn(of, of.today)?.validFrom;
  return (
    <Card title="Versions">
      <ul className="space-y-2 text-sm">
        {of.versions.toReversed().map(({ validFrom }) => {
          const label =
            validFrom === BEGINNING ? `The first ${noun}` : `From ${format.date(validFrom)}`;
          return (
            <li key={validFrom} className="flex min-h-9 flex-wrap items-center gap-3">
              {validFrom === shown ? (
                <strong>{label} (shown)</strong>
              ) : (
                <Link to={`?on=${validFrom}`}>{label}</Link>
              )}
              {validFrom === inForce && <Badge tone="success">In force</Badge>}
              {validFrom > of.today && <Badge>Planned</Badge>}
              {editable && validFrom > lockedTo && (
                <FormDialog
                  label="Withdraw"
                  fullLabel={`Withdraw: ${label}`}
                  size="small"
                  variant="danger"
                  title="Withdraw this change?"
                  description={`Its days are counted by the ${noun} before it.`}
                  intent="withdraw"
                  values={{ validFrom }}
                />
              )}
            </li>
          );
        })}
      </ul>
    </Card>
  );
}
