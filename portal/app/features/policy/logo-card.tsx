import { useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { Card, FileField, FormDialog } from '../../components/index.ts';
import { useOrganisation } from '../../components/viewer.ts';

export function LogoCard(): ReactElement {
  const { t } = useLingui();
  const { logoUrl, etag } = useOrganisation();
  return (
    <Card title={t`Logo`} description={t`It stands beside the name, on light and on dark pages.`}>
      <div className="flex flex-wrap items-center gap-2">
        {logoUrl && (
          <img
            src={logoUrl}
            alt={t`The logo`}
            className="mr-3 box-content h-12 max-w-48 rounded-md object-contain dark:bg-white dark:p-1"
          />
        )}
        <FormDialog
          intent="logo"
          values={{ etag }}
          upload
          label={t`Upload a logo`}
          title={t`Upload a logo`}
          submit={t`Upload`}
        >
          <FileField
            name="logo"
            label={t`Picture`}
            hint={t`PNG, JPEG, WebP or SVG, up to 1 MB.`}
            accept=".png,.jpg,.jpeg,.webp,.svg"
            megabytes={1}
            required
          />
        </FormDialog>
        {logoUrl && (
          <FormDialog
            intent="remove-logo"
            values={{ etag }}
            label={t`Remove the logo`}
            submit={t`Remove`}
            title={t`Remove the logo?`}
            description={t`Muster’s own mark takes its place.`}
          />
        )}
      </div>
    </Card>
  );
}
