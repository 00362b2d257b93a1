import { useLingui } from '@muster/i18n/macro';
import { SelectField, TextField, type SelectOptions } from '@muster/ui';
import { useEffect, useRef, type ComponentProps, type ReactElement, type ReactNode } from 'react';
import { Form, useLocation, useSearchParams, useSubmit } from 'react-router';
import { ButtonLink } from './links.tsx';

const TYPING_PAUSE_MS = 300;
/** While a year is being typed, the field already reports the years 2, 20 and 202. */
const WHOLE_YEARS = { min: '1970-01-01', max: '2999-12-31' };

/** `filtered` names the parts of the query that the bar set. The rest, such as a tab, stays. */
function withoutFilters(query: URLSearchParams): URLSearchParams {
  const dropped = ['after', 'filtered', ...(query.get('filtered')?.split(' ') ?? [])];
  return new URLSearchParams([...query].filter(([name]) => !dropped.includes(name)));
}

/** One field of a `FilterBar`: a choice where it has `options`, else an input of any `type`. */
export function Filter({
  name,
  label,
  options,
  defaultValue = '',
  // A list is as wide as its longest choice, and takes a row of its own if need be.
  className = options ? 'flex-auto sm:max-w-56' : 'flex-1 basis-32 sm:max-w-48',
  ...input
}: {
  name: string;
  label: string;
  options?: SelectOptions;
  /** What applies while the address says nothing. */
  defaultValue?: string;
} & Pick<
  ComponentProps<'input'>,
  'type' | 'placeholder' | 'className' | 'min' | 'max'
>): ReactElement {
  const [query] = useSearchParams();
  const value = query.get(name) || defaultValue;
  const control = useRef<HTMLInputElement & HTMLSelectElement>(null);

  // Follows the back button and "Clear", but never overwrites what is being typed.
  useEffect(() => {
    if (control.current && control.current !== document.activeElement)
      control.current.value = value;
  }, [value]);

  const shared = { ref: control, name, label, defaultValue: value, className };
  return options ? (
    <SelectField options={options} {...shared} />
  ) : (
    <TextField {...(input.type === 'date' && WHOLE_YEARS)} {...input} {...shared} />
  );
}

/** The filters `from` and `to`. */
export function DayRangeFilters(): ReactElement {
  const { t } = useLingui();
  return (
    <>
      <Filter
        name="from"
        label={t({ message: 'From', context: 'first day of a range' })}
        type="date"
      />
      <Filter name="to" label={t({ message: 'To', context: 'last day of a range' })} type="date" />
    </>
  );
}

/** Keeps its fields in the page's address, where `listQuery` finds them, as they change. */
export function FilterBar({
  search,
  children,
}: {
  /** The placeholder of the search field, which says what it looks in. Without it there is none. */
  search?: string;
  children?: ReactNode;
}): ReactElement {
  const { t } = useLingui();
  const [query] = useSearchParams();
  const { pathname } = useLocation();
  const submit = useSubmit();
  const timer = useRef<ReturnType<typeof setTimeout>>(undefined);
  useEffect(() => () => clearTimeout(timer.current), []);

  function apply(form: HTMLFormElement): void {
    clearTimeout(timer.current);
    const next = withoutFilters(new URLSearchParams(location.search));
    const names: string[] = [];
    for (const [name, value] of new FormData(form)) {
      next.delete(name);
      if (typeof value !== 'string' || value === '') continue;
      next.set(name, value);
      names.push(name);
    }
    if (names.length > 0) next.set('filtered', names.join(' '));
    void submit(next, { action: pathname, replace: true, preventScrollReset: true });
  }

  return (
    <Form
      role="search"
      className="flex flex-wrap items-end gap-3 print:hidden"
      onSubmit={(event) => {
        event.preventDefault();
        apply(event.currentTarget);
      }}
      onChange={({ currentTarget: form }) => {
        clearTimeout(timer.current);
        timer.current = setTimeout(() => form.checkValidity() && apply(form), TYPING_PAUSE_MS);
      }}
    >
      {search && (
        <Filter
          name="search"
          label={t`Search`}
          type="search"
          placeholder={search}
          className="flex-2 basis-full sm:max-w-sm sm:basis-56"
        />
      )}
      {children}
      {query.has('filtered') && (
        <ButtonLink to={`${pathname}?${withoutFilters(query)}`} variant="quiet">
          {t({ message: 'Clear', context: 'the filters' })}
        </ButtonLink>
      )}
      {/* Lets Enter send a form of several fields. */}
      <button hidden />
    </Form>
  );
}
