import { useEffect, useEffectEvent, useRef } from 'react';
import { useFetcher, useLoaderData, useSearchParams } from 'react-router';

/**
 * Loads figures that take the whole company to work out, after the page has appeared and again when
 * its filters change. Gives undefined until they are there.
 */
export function useDeferredFigures<Data>(
  path: string,
  filters: readonly string[],
): Data | undefined {
  const [query] = useSearchParams();
  const { load, reset, data, state } = useFetcher();
  const search = new URLSearchParams(
    [...query].filter(([name]) => filters.includes(name)),
  ).toString();
  const loaded = data as { search: string; figures: Data } | undefined;
  const figures = loaded?.search === search ? loaded.figures : undefined;

  // A refresh asks for both at once. Only the page's request is sent again after a new proof.
  const page: unknown = useLoaderData();
  const asked = useRef('');
  const loadIfMissing = useEffectEvent((url: string) => {
    if (asked.current === url && (figures || state !== 'idle')) return;
    asked.current = url;
    void load(url);
  });
  useEffect(() => loadIfMissing(`${path}?${search}`), [path, search, page]);
  // Leaving the page would not by itself stop the work.
  useEffect(() => reset, [reset]);
  return figures;
}
