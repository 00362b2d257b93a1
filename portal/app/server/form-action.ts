import { data, redirect } from 'react-router';
import { failureOf, refusal } from '../../src/api/refusal.ts';
import type { PortalContext } from '../../src/context.ts';
import type { FormResult } from '../components/use-form.ts';
import { readFields, type Fields } from './fields.ts';
import type { RouteArgs } from './args.ts';

interface Outcome {
  /** Shown briefly, on this page or the next. */
  message?: string;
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
    const { request, context } = args;
    const handlers = handlersFor(context, args);
    try {
      const fields = readFields(await request.formData().catch(unreadable));
      const handler =
        typeof handlers === 'function'
          ? handlers
          : new Map(Object.entries(handlers)).get(fields.text('intent'));
      if (!handler) throw refusal(400, 'unknown_intent', 'This page is out of date. Reload it.');

      const outcome = (await handler(fields)) ?? {};
      if (outcome.message) context.flash.set(outcome.message);
      if (outcome.redirectTo) return redirect(outcome.redirectTo, 303);
      return data({ ok: true, data: outcome.data, unsaved: outcome.unsaved });
    } catch (error) {
      const failure = failureOf(error);
      if (!failure) throw error;
      return data({ ok: false, failure }, failure.status);
    }
  };
}

function unreadable(error: unknown): never {
  if (failureOf(error)) throw error;
  throw refusal(400, 'unreadable_form', 'The form did not arrive whole. Send it again.');
}
