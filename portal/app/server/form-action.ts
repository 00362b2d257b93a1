import { sentences, type Message } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { data, redirect } from 'react-router';
import { failureOf, inWords, refusal, type Failure } from '../../src/api/refusal.ts';
import type { PortalContext } from '../../src/context.ts';
import type { FormResult } from '../components/use-form.ts';
import { fieldsOf, type Fields } from './fields.ts';
import type { RouteArgs } from './args.ts';

export interface Outcome {
  /** Shown briefly, on this page or the next. */
  message?: Message;
  redirectTo?: string;
  /** For the page, which reads it from `useForm().data`. */
  data?: unknown;
  /** The answer is only a question, so the form keeps its draft. */
  unsaved?: boolean;
}

type Handler = (fields: Fields) => Promise<Outcome | void>;

type Answer = Response | ReturnType<typeof data<FormResult>>;

/**
 * An action for `Form`: one handler, or one for each `intent`. A refusal becomes the form's errors.
 * After a challenge the whole handler runs again, so make its most demanding call first.
 */
export function formAction(
  handlersFor: (context: PortalContext, args: RouteArgs) => Handler | Record<string, Handler>,
): (args: RouteArgs) => Promise<Answer> {
  return async (args) => {
    const { context } = args;
    const handlers = handlersFor(context, args);
    try {
      const fields = await fieldsOf(args).catch(unreadable);
      const handler =
        typeof handlers === 'function'
          ? handlers
          : new Map(Object.entries(handlers)).get(fields.text('intent'));
      if (!handler) throw refusal(400, 'unknown_intent', msg`This page is out of date. Reload it.`);

      const outcome = (await handler(fields)) ?? {};
      if (outcome.message) context.flash.set(outcome.message);
      if (outcome.redirectTo) return redirect(outcome.redirectTo, 303);
      return data({ ok: true, data: outcome.data, unsaved: outcome.unsaved });
    } catch (error) {
      const failure = failureOf(error);
      if (!failure) throw error;
      const isOutdated = failure.status === 412 || failure.code === 'figures_changed';
      // After a 200 the router loads the page again, which then has the newer record.
      return data(
        { ok: false, failure: inWords(forForm(failure), context.say) },
        isOutdated ? 200 : failure.status,
      );
    }
  };
}

function forForm(failure: Failure<Message>): Failure<Message> {
  const { status, code, detail, fields } = failure;
  if (status === 412) {
    const words = msg`Nothing was done: someone else changed this meanwhile. Check it as it is now, then try again.`;
    return { ...failure, detail: words };
  }
  if (code !== 'not_found' || Object.keys(fields).length > 0) return failure;
  return {
    ...failure,
    detail: sentences(msg`Nothing was done: this has been removed or settled meanwhile.`, detail),
  };
}

function unreadable(error: unknown): never {
  if (failureOf(error)) throw error;
  throw refusal(400, 'unreadable_form', msg`The form did not arrive whole. Send it again.`);
}
