import { useLingui } from '@muster/i18n/macro';
import { Button, type ButtonLook } from '@muster/ui';
import { useState, type ReactElement, type ReactNode } from 'react';
import { createPortal } from 'react-dom';
import { useHydrated } from '../format/use-hydrated.ts';
import { Dialog } from './dialog.tsx';
import { dropDraft, findDraft } from './drafts.ts';
import { Form, SubmitButton, type FormProps } from './form.tsx';
import { ScriptButton } from './script-button.tsx';
import { useDraftName } from './use-draft.ts';

interface Props extends ButtonLook, FormProps {
  /** On the button that opens the dialog, and on the one that sends it unless `submit` is given. */
  label: string;
  /** The opening button's full name, where a list has one in each row: "Remove Berlin". */
  fullLabel?: string;
  title: string;
  description?: ReactNode;
}

/** A button that asks first: "are you sure", or with `children`, a short form. */
export function FormDialog({
  label,
  fullLabel,
  title,
  description,
  variant = 'secondary',
  size,
  wide,
  submit = label,
  onDone,
  children,
  ...form
}: Props): ReactElement {
  const { t } = useLingui();
  const [open, setOpen] = useState(false);
  // After a reload, or back from the IdP, the dialog that was left opens again.
  const name = useDraftName(form);
  const [looked, setLooked] = useState(false);
  if (useHydrated() && !looked) {
    setLooked(true);
    if (findDraft(name)) setOpen(true);
  }
  function close(): void {
    dropDraft(name);
    setOpen(false);
  }
  function finish(): void {
    close();
    onDone?.();
  }
  return (
    <>
      <ScriptButton
        variant={variant}
        size={size}
        wide={wide}
        aria-label={fullLabel}
        onClick={() => setOpen(true)}
      >
        {label}
      </ScriptButton>
      {open &&
        createPortal(
          <Dialog title={title} onClose={close}>
            {description && <p className="mb-4 text-muted">{description}</p>}
            <Form {...form} onDone={finish}>
              {children}
              <div className="flex flex-wrap justify-end gap-2 pt-1 *:max-sm:grow">
                <Button type="button" variant="secondary" onClick={close}>
                  {t`Cancel`}
                </Button>
                <SubmitButton variant={variant === 'danger' ? 'danger' : 'primary'}>
                  {submit}
                </SubmitButton>
              </div>
            </Form>
          </Dialog>,
          document.body,
        )}
    </>
  );
}
