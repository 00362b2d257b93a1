import { sentences } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import type { PortalContext } from '../../server/index.server.ts';
import { hasRole, isNamed } from '../../components/viewer.ts';
import { loadSites } from '../sites/sites.server.ts';
import type { Step } from './first-steps.tsx';

/** Undefined where Muster runs without the attendance service. */
export async function hasSite(context: PortalContext): Promise<boolean | undefined> {
  const sites = await loadSites(context);
  return sites && sites.length > 0;
}

/** What an admin of a new Muster does first, or nothing once all of it is done. */
export async function loadFirstSteps(context: PortalContext, active: number): Promise<Step[]> {
  const [viewer, organisation, sited] = await Promise.all([
    context.identity.get('/users/me'),
    context.identity.get('/organisation'),
    hasSite(context),
  ]);
  if (!hasRole(viewer, 'admin')) return [];
  const name = {
    label: msg`Name your organisation`,
    hint: msg`People see the name when they are invited and when they sign in.`,
    to: '/policy',
    done: isNamed(organisation),
  };
  const site = {
    label: msg`Add a site`,
    hint: msg`Its time zone, holidays and rules decide how hours are counted.`,
    to: '/sites',
    done: sited === true,
  };
  const people = {
    label: msg`Add your people`,
    hint: sentences(
      msg`One by one or from a file.`,
      sited !== undefined && msg`Give each a site, yourself too.`,
    ),
    to: '/people',
    done: active > 1,
  };
  const steps =
    sited !== undefined && hasRole(viewer, 'hr') ? [name, site, people] : [name, people];
  if (steps.every(({ done }) => done)) return [];
  return steps.map((step) => ({
    ...step,
    label: context.say(step.label),
    hint: context.say(step.hint),
  }));
}
