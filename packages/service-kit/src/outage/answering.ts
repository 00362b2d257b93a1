import { SECOND, within } from '../time/index.ts';
import { Outage, type Cause } from './causes.ts';

/** A service that is slower than this to reach its storage is of no use to a balancer. */
const READY_WITHIN = 3 * SECOND;

/** A step of a readiness check. If no answer comes, it fails with this cause. */
export function answering(step: Promise<unknown>, cause: Cause): Promise<unknown> {
  return within(READY_WITHIN, step, () => new Outage(cause));
}
