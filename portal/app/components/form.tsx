import type { Words } from '@muster/i18n';
import { msg, useLingui } from '@muster/i18n/macro';
import { Notice, type Button } from '@muster/ui';
import {
  createContext,
  Fragment,
  use,
  useEffect,
  useRef,
  useState,
  type ComponentProps,
  type ReactElement,
  type ReactNode,
} from 'react';
import type { Failure } from '../../src/api/refusal.ts';
import { DraftNotice } from './draft-notice.tsx';
import { ScriptButton } from './script-button.tsx';
import { useDraft, useDraftName } from './use-draft.ts';
import { useForm, type FormState } from './use-form.ts';

export interface FormProps {
  /** Chooses among the action's handlers. */
  intent?: string;
  /** Sent along unseen, such as the id of a row. */
  values?: Record<string, string>;
  /** The `etag` of the record that the fields show. The form then merges with others' edits. */
  etag?: string;
  /** Names the draft, where `action`, `intent` and `values` change or do not tell forms apart. */
  draft?: string;
  /** The label of the usual button. Leave it out to place a `SubmitButton` yourself. */
  submit?: string;
  /** Another route's action. */
  action?: string;
  /** Needed with a `FileField`. */
  upload?: boolean;
  /** Empties the fields after a success. */
  reset?: boolean;
  state?: FormState;
  onDone?: () => void;
  className?: string;
  children?: ReactNode;
}

const FormContext = createContext<FormState | undefined>(undefined);

/** A field also shows the errors of its parts: `roles` shows that of `roles.2`. */
const belongsTo = (path: string, name: string): boolean =>
  path === name || path.startsWith(`${name}.`);

export function useFieldError(name: string | undefined): string | undefined {
  const fields = Object.entries(use(FormContext)?.failure?.fields ?? {});
  return fields.find(([path]) => name && belongsTo(path, name))?.[1];
}

/** The messages that no field of this form shows. */
function errorsWithoutField(
  { challenge, detail, fields }: Failure,
  form: HTMLFormElement,
): Words[] {
  if (challenge) return [msg`Nothing has changed: this needs a code. Try again when you have one.`];
  const errors = Object.entries(fields);
  if (errors.length === 0) return [detail];
  const shown = [...form.querySelectorAll<HTMLInputElement>('[aria-invalid]')];
  return errors
    .filter(([path]) => !shown.some(({ name }) => belongsTo(path, name)))
    .map(([, message]) => message);
}

function bringIntoView(element: HTMLElement | null): void {
  element?.scrollIntoView({ block: 'nearest' });
}

export function SubmitButton(props: ComponentProps<typeof Button>): ReactElement {
  // Not `disabled`, which would drop the keyboard's focus.
  return <ScriptButton type="submit" aria-disabled={use(FormContext)?.pending} {...props} />;
}

/** Posts to a `formAction`. What was typed stays, and each error appears under its field. */
export function Form(props: FormProps): ReactElement {
  const { say } = useLingui();
  const { intent, values, submit, action, upload, className = 'space-y-4', children } = props;
  const own = useForm();
  const state = props.state ?? own;
  const { fetcher, failure, pending } = state;
  const ref = useRef<HTMLFormElement>(null);
  const [messages, setMessages] = useState<Words[]>([]);

  const draft = useDraft(ref, useDraftName(props), state, props);
  // The draft's notice says more about an edit that met someone else's.
  const isMerged = props.etag !== undefined && failure?.status === 412;

  useEffect(() => {
    if (!ref.current) return;
    setMessages(failure && !isMerged ? errorsWithoutField(failure, ref.current) : []);
    if (failure) ref.current.querySelector<HTMLElement>('[aria-invalid]')?.focus();
  }, [failure, isMerged]);

  return (
    <FormContext value={state}>
      <fetcher.Form
        ref={ref}
        method="post"
        action={action}
        encType={upload ? 'multipart/form-data' : undefined}
        onSubmit={(event) => (pending || draft.hasClash()) && event.preventDefault()}
        className={className}
      >
        {Object.entries({ etag: draft.etag, intent, ...values }).map(
          ([name, value]) =>
            value !== undefined && <input key={name} type="hidden" name={name} value={value} />,
        )}
        {messages.length > 0 && !pending && (
          <div ref={bringIntoView}>
            <Notice tone="error" className="text-left">
              {[...new Set(messages.map(say))].map((message) => (
                <p key={message}>{message}</p>
              ))}
            </Notice>
          </div>
        )}
        {draft.notice && !pending && <DraftNotice {...draft.notice} />}
        <Fragment key={draft.round}>{children}</Fragment>
        {submit && <SubmitButton className="max-sm:w-full">{submit}</SubmitButton>}
      </fetcher.Form>
    </FormContext>
  );
}
