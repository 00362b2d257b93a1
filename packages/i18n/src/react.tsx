import { LinguiContext, Trans as LinguiTrans, type TransProps } from '@lingui/react';
import { createContext, isValidElement, use, useMemo } from 'react';
import type { ReactElement, ReactNode } from 'react';
import type { Say, Words } from './message.ts';
import type { Translator } from './translator.ts';

const Current = createContext<Translator | undefined>(undefined);

/** Gives everything inside it a language. */
export function Speaking({
  translator,
  children,
}: {
  translator: Translator;
  children: ReactNode;
}): ReactElement {
  const { i18n } = translator;
  const lingui = useMemo(() => ({ i18n, _: i18n.t }), [i18n]);
  return (
    <Current value={translator}>
      <LinguiContext value={lingui}>{children}</LinguiContext>
    </Current>
  );
}

export function useTranslator(): Translator {
  const translator = use(Current);
  if (!translator) throw new Error('Words can be said only inside <Speaking>.');
  return translator;
}

/** Words, where there is no component to say them. */
export function Said({ words }: { words: Words }): string {
  return useTranslator().say(words);
}

/** @public What the macro `useLingui` becomes. */
export function useLingui(): { _: Say; say: Say } {
  const { say } = useTranslator();
  return { _: say, say };
}

/** @public What the macro `Trans` becomes. Lingui would take `<0>` in a value for markup. */
export function Trans({ values = {}, ...props }: TransProps): ReactElement {
  const inert = Object.entries(values).map(([name, value]) => {
    const isWords =
      typeof value === 'string' || (value?.constructor === Object && !isValidElement(value));
    return [name, isWords ? <Said words={value as Words} /> : value];
  });
  return <LinguiTrans {...props} values={Object.fromEntries(inert)} />;
}
