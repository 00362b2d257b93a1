// The types of Lingui's macros, which the build expands: see scripts/messages/macros.js. Its own
// `t` and `select` are left out. The first needs a global language, and the second joins fragments.
import type { ReactElement, ReactNode } from 'react';
import type { Message, Say, Value } from './message.ts';

declare const choice: unique symbol;

/** It has a meaning only inside a message. */
interface Choice {
  [choice]: true;
}

interface Forms<Text> {
  one?: Text;
  other: Text;
}

/** A variable, or any expression under a name: `${{ site: rules.name }}`. */
type Placeholder = Value | Record<string, Value> | Choice;

interface Source {
  message: string;
  /** Tells apart two meanings of the same English, which are then translated separately. */
  context?: string;
  /** For the translator. */
  comment?: string;
}

interface Macro<Result> {
  (literals: TemplateStringsArray, ...placeholders: Placeholder[]): Result;
  (source: Source): Result;
}

export declare const msg: Macro<Message>;

/** `#` is the number. A key such as `0` is for exactly that number. */
export declare function plural(
  count: number | Record<string, number>,
  forms: Forms<string> & Record<number, string>,
): Choice;

/** `t` is `msg` and `say` in one. */
export declare function useLingui(): { t: Macro<string>; say: Say };

/** Names an expression inside `Trans`. */
export declare function ph(named: Record<string, Value | ReactNode>): string;

/** A message with elements in it, or one in JSX that is outside a component. */
export declare function Trans(
  props: Omit<Source, 'message'> & { children: ReactNode },
): ReactElement;
