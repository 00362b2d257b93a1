import { useLingui } from '@muster/i18n/macro';
import { useState, type ReactElement } from 'react';
import {
  Button,
  Dialog,
  FieldRow,
  ScriptButton,
  SelectField,
  TextField,
} from '../../components/index.ts';
import { addDays, BEGINNING } from '../dates/dates.ts';
import type { SiteOutline } from '../sites/site.ts';

const MOST_DAYS = 366;
const LAST_DAY = '2999-12-31';

interface Props {
  from: string;
  to: string;
  /** One person's export; without it, everyone's. */
  person?: string;
  site?: string;
  /** With these, the site can be changed. */
  sites?: SiteOutline[];
  variant?: 'primary' | 'secondary';
}

/** The browser checks the range, as a refusal would lead away from what was chosen here. */
function Range({ from, to }: Pick<Props, 'from' | 'to'>): ReactElement {
  const { t } = useLingui();
  const [first, setFirst] = useState(from);
  return (
    <FieldRow>
      <TextField
        name="from"
        label={t({ message: 'From', context: 'date' })}
        type="date"
        min={BEGINNING}
        max={LAST_DAY}
        defaultValue={from}
        required
        onChange={({ target }) => target.validity.valid && setFirst(target.value)}
      />
      <TextField
        name="to"
        label={t({ message: 'To', context: 'date' })}
        type="date"
        min={first}
        max={addDays(first, MOST_DAYS - 1)}
        defaultValue={to}
        required
      />
    </FieldRow>
  );
}

export function ExportDialog({
  from,
  to,
  person,
  sites = [],
  site,
  variant = 'secondary',
}: Props): ReactElement {
  const { t } = useLingui();
  const [open, setOpen] = useState(false);
  const options = sites.map(({ key, name }) => ({ value: key, label: name }));
  // Offered even with one site, since only this export has the hours of people with no site.
  const allSites = { value: '', label: t`All sites` };
  const formats = {
    xlsx: t`Excel workbook (XLSX)`,
    csv: 'CSV',
    'csv:excel': t`CSV for Excel`,
    'csv:excel-de': t`CSV for Excel with decimal commas`,
    json: 'JSON',
  };
  const rows = { day: t`Each day`, month: t`Each month` };

  return (
    <>
      <ScriptButton variant={variant} onClick={() => setOpen(true)}>
        {t({ message: 'Export', context: 'verb' })}
      </ScriptButton>
      {open && (
        <Dialog title={t`Export the timesheet`} onClose={() => setOpen(false)}>
          <form action="/timesheet-export" className="space-y-4">
            {person && <input type="hidden" name="person" value={person} />}
            {sites.length > 0 ? (
              <SelectField
                name="site"
                label={t`Site`}
                options={[allSites, ...options]}
                defaultValue={site}
              />
            ) : (
              site && <input type="hidden" name="site" value={site} />
            )}
            <Range from={from} to={to} />
            <SelectField name="per" label={t`One row for`} options={rows} />
            <SelectField name="format" label={t`Format`} options={formats} />
            <div className="flex justify-end gap-2 pt-1 *:max-sm:flex-1">
              <Button type="button" variant="secondary" onClick={() => setOpen(false)}>
                {t`Close`}
              </Button>
              <Button>{t`Download`}</Button>
            </div>
          </form>
        </Dialog>
      )}
    </>
  );
}
