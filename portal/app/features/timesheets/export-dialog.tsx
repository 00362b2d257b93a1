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
/** Offered even with one site, since only this export has the hours of people with no site. */
const ALL_SITES = { value: '', label: 'All sites' };
const FORMATS = {
  xlsx: 'Excel workbook (XLSX)',
  csv: 'CSV',
  'csv:excel': 'CSV for Excel',
  'csv:excel-de': 'CSV for Excel with decimal commas',
  json: 'JSON',
};
const ROWS = { day: 'Each day', month: 'Each month' };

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
  const [first, setFirst] = useState(from);
  return (
    <FieldRow>
      <TextField
        name="from"
        label="From"
        type="date"
        min={BEGINNING}
        max={LAST_DAY}
        defaultValue={from}
        required
        onChange={({ target }) => target.validity.valid && setFirst(target.value)}
      />
      <TextField
        name="to"
        label="To"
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
  const [open, setOpen] = useState(false);
  const options = sites.map(({ key, name }) => ({ value: key, label: name }));

  return (
    <>
      <ScriptButton variant={variant} onClick={() => setOpen(true)}>
        Export
      </ScriptButton>
      {open && (
        <Dialog title="Export the timesheet" onClose={() => setOpen(false)}>
          <form action="/timesheet-export" className="space-y-4">
            {person && <input type="hidden" name="person" value={person} />}
            {sites.length > 0 ? (
              <SelectField
                name="site"
                label="Site"
                options={[ALL_SITES, ...options]}
                defaultValue={site}
              />
            ) : (
              site && <input type="hidden" name="site" value={site} />
            )}
            <Range from={from} to={to} />
            <SelectField name="per" label="One row for" options={ROWS} />
            <SelectField name="format" label="Format" options={FORMATS} />
            <div className="flex justify-end gap-2 pt-1 *:max-sm:flex-1">
              <Button type="button" variant="secondary" onClick={() => setOpen(false)}>
                Close
              </Button>
              <Button>Download</Button>
            </div>
          </form>
        </Dialog>
      )}
    </>
  );
}
