import { useState, type ReactElement } from 'react';
import { Dialog, DownloadLink, ScriptButton, useFormat } from '../../components/index.ts';

interface Props {
  person: string;
  from: string;
  to: string;
  locked: boolean;
}

export function SignedRecordDialog({ person, from, to, locked }: Props): ReactElement {
  const [open, setOpen] = useState(false);
  const format = useFormat();
  return (
    <>
      <ScriptButton variant="secondary" onClick={() => setOpen(true)}>
        Signed record
      </ScriptButton>
      {open && (
        <Dialog title="Signed record" onClose={() => setOpen(false)}>
          <div className="space-y-4">
            <p>
              One file with the punches and hours from {format.date(from)} to {format.date(to)},
              signed by Muster. Keep it, and the key: they prove what was recorded, whatever happens
              here later.
            </p>
            {!locked && (
              <p>These days are not all locked yet, so the file shows how they stand now.</p>
            )}
            <div className="flex flex-wrap gap-2 *:max-sm:grow">
              <DownloadLink
                variant="primary"
                to={`/evidence/record?${new URLSearchParams({ person, from, to })}`}
              >
                Download the record
              </DownloadLink>
              <DownloadLink to="/evidence/key">Public key</DownloadLink>
            </div>
            <p className="text-sm text-muted">
              Anyone can check it with their own copy of Muster, and no account:{' '}
              <code className="wrap-anywhere">muster verify-record RECORD --key KEY</code>
            </p>
          </div>
        </Dialog>
      )}
    </>
  );
}
