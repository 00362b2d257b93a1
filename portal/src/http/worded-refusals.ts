import type { LoaderFunctionArgs, ServerBuild } from 'react-router';
import { failureOf, inWords } from '../api/refusal.ts';
import type { PortalContext } from '../context.ts';

type Handler = (args: LoaderFunctionArgs<PortalContext>) => unknown;

export function worded(handler: Handler | undefined): Handler | undefined {
  if (!handler) return undefined;
  return async (args) => {
    try {
      return await handler(args);
    } catch (error) {
      const failure = failureOf(error);
      if (!failure) throw error;
      throw Response.json(inWords(failure, args.context.say), { status: failure.status });
    }
  };
}

/** A refusal is made without a language. It gets the viewer's as it leaves a loader or an action. */
export function withWordedRefusals(build: ServerBuild): ServerBuild {
  const routes = Object.entries(build.routes).map(([id, route]) => {
    const { loader, action } = route?.module ?? {};
    const module = { ...route?.module, loader: worded(loader), action: worded(action) };
    return [id, { ...route, module }];
  });
  return { ...build, routes: Object.fromEntries(routes) as ServerBuild['routes'] };
}
