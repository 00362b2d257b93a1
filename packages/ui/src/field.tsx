import { useId, type ReactElement, type ReactNode } from 'react';

export interface FieldProps {
  label: string;
  hint?: ReactNode;
  error?: string | undefined;
}

interface ControlProps {
  id: string;
  'aria-describedby': string | undefined;
  'aria-invalid': true | undefined;
}

export const controlClass =
  'block min-h-11 w-full min-w-0 rounded-lg border border-edge bg-surface px-3 py-2 text-ink ' +
  'placeholder:text-muted focus-visible:outline-offset-0 disabled:bg-sunken disabled:text-muted ' +
  'aria-invalid:border-danger';

/** Ties a label, a hint and an error to the control that `children` draws, which gets all else. */
export function Field({
  label,
  hint,
  error,
  id: chosenId,
  className = '',
  children,
  ...control
}: FieldProps & {
  id?: string | undefined;
  className?: string | undefined;
  children: (control: ControlProps) => ReactNode;
}): ReactElement {
  const ownId = useId();
  const id = chosenId ?? ownId;
  const describedBy = [error && `${id}-error`, hint && `${id}-hint`].filter(Boolean).join(' ');
  return (
    <div className={`min-w-0 space-y-1.5 ${className}`}>
      <label htmlFor={id} className="block text-sm font-medium">
        {label}
      </label>
      {children({
        id,
        'aria-describedby': describedBy || undefined,
        'aria-invalid': error ? true : undefined,
        ...control,
      })}
      {error && (
        <p id={`${id}-error`} role="alert" className="text-sm font-medium text-danger">
          {error}
        </p>
      )}
      {hint && (
        <p id={`${id}-hint`} className="text-sm text-muted">
          {hint}
        </p>
      )}
    </div>
  );
}
