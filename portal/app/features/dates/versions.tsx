import type { ReactElement } from 'react';
import { Link } from 'react-router';
import { Badge, Card, FormDialog, Notice, useFormat } from '../../components/index.ts';
import { addDays, BEGINNING } from './dates.ts';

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
  /** What a version holds. */
  noun: 'rules' | 'hours';
  shown: string | undefined;
  editable: boolean;
  lockedTo?: string | undefined;
}

/** Says when the version on the page is not the one in force, or will not stay so. */
export function VersionNotice({
  of,
  noun,
  shown = BEGINNING,
}: Pick<VersionsProps, 'of' | 'noun' | 'shown'>): ReactElement | null {
  const format = useFormat();
  const next = of.versions.find(({ validFrom }) => validFrom > shown)?.validFrom;
  const inForce = versionOn(of, of.today)?.validFrom ?? BEGINNING;
  const linkTo = (date: string): ReactElement => (
    <Link to={`?on=${date}`}>those from {format.date(date)}</Link>
  );
  if (next && next <= of.today) {
    return (
      <Notice tone="warning" title={`These ${noun} are not in force`}>
        They applied until {format.date(addDays(next, -1))}. Today, {linkTo(inForce)} override them.
      </Notice>
    );
  }
  if (!next && shown <= of.today) return null;
  return (
    <Notice>
      {shown > of.today && `These ${noun} are planned, and begin on ${format.date(shown)}. `}
      {next && (
        <>
          These {noun} apply until {format.date(addDays(next, -1))}. Then {linkTo(next)} take over.
        </>
      )}
    </Notice>
  );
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
