import { useFetcher, type FetcherWithComponents } from 'react-router';
import type { Failure } from '../../src/api/refusal.ts';

export type FormResult<Data = unknown> =
  | { ok: true; data: Data; unsaved?: boolean | undefined; failure?: never }
  | { ok: false; data?: never; unsaved?: never; failure: Failure };

export interface FormState<Data = unknown> {
  fetcher: FetcherWithComponents<FormResult>;
  /** The `data` that the action's handler returned. */
  data: Data | undefined;
  failure: Failure | undefined;
  pending: boolean;
}

/** For a page that needs its form's result: pass it to `Form` as `state`. */
export function useForm<Data = unknown>(): FormState<Data> {
  const fetcher = useFetcher() as FetcherWithComponents<FormResult>;
  return {
    fetcher,
    data: fetcher.data?.data as Data | undefined,
    failure: fetcher.data?.failure,
    pending: fetcher.state !== 'idle',
  };
}
