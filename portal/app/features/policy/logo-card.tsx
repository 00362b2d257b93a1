import type { ReactElement } from 'react';
import { Card, FileField, FormDialog } from '../../components/index.ts';
import { useOrganisation } from '../../components/viewer.ts';

export function LogoCard(): ReactElement {
  const { logoUrl, etag } = useOrganisation();
  return (
    <Card title="Logo" description="It stands beside the name, on light and on dark pages.">
      <div className="flex flex-wrap items-center gap-2">
        {logoUrl && (
          <img
            src={logoUrl}
            alt="The logo"
            className="mr-3 box-content h-12 max-w-48 rounded-md object-contain dark:bg-white dark:p-1"
          />
        )}
        <FormDialog
          intent="logo"
          values={{ etag }}
          upload
          label="Upload a logo"
          title="Upload a logo"
          submit="Upload"
        >
          <FileField
            name="logo"
            label="Picture"
            hint="PNG, JPEG, WebP or SVG, up to 1 MB."
            accept=".png,.jpg,.jpeg,.webp,.svg"
            megabytes={1}
            required
          />
        </FormDialog>
        {logoUrl && (
          <FormDialog
            intent="remove-logo"
            values={{ etag }}
            label="Remove the logo"
            submit="Remove"
            title="Remove the logo?"
            description="Muster’s own mark takes its place."
          />
        )}
      </div>
    </Card>
  );
}
