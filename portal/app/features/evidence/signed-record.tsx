import { verbatim } from '@muster/i18n';
import { ph, Trans, useLingui } from '@muster/i18n/macro';
import { useState, type ReactElement } from 'react';
import { Dialog, DownloadLink, ScriptButton, useFormat } from '../../components/index.ts';

const COMMAND = verbatim('muster verify-record RECORD --key KEY');

interface Props {
  person: string;
  from: string;
  to: string;
  locked: boolean;
}

export function SignedRecordDialog({ person, from, to, locked }: Props): ReactElement {
  const { t, say } = useLingui();
  const [open, setOpen] = useState(false);
  const format = useFormat();
  return (
    <>
      <ScriptButton variant="secondary" onClick={() => setOpen(true)}>
        {t`Signed record`}
      </ScriptButton>
      {open && (
        <Dialog title={t`Signed record`} onClose={() => setOpen(false)}>
          <div className="space-y-4">
            <p>
              <Trans>
                One file with the punches and hours from {ph({ from: format.date(from) })} to{' '}
                {ph({ to: format.date(to) })}, signed by Muster. Keep it, and the key: they prove
                what was recorded, whatever happens here later.
              </Trans>
            </p>
            {!locked && (
              <p>{t`These days are not all locked yet, so the file shows how they stand now.`}</p>
            )}
            <div className="flex flex-wrap gap-2 *:max-sm:grow">
              <DownloadLink
                variant="primary"
                to={`/evidence/record?${new URLSearchParams({ person, from, to })}`}
              >
                {t`Download the record`}
              </DownloadLink>
              <DownloadLink to="/evidence/key">{t`Public key`}</DownloadLink>
            </div>
            <p className="text-sm text-muted">
              {t`Anyone can check it with their own copy of Muster, and no account:`}{' '}
              <code className="wrap-anywhere">{say(COMMAND)}</code>
            </p>
          </div>
        </Dialog>
      )}
    </>
  );
}
