// When a request arrived. A code or proof is judged by that, and not by when its turn came.
import type { IncomingMessage } from 'node:http';
import { systemClock, type Clock } from '../time/index.ts';

const ARRIVAL = Symbol('arrival');

type Incoming = IncomingMessage & { [ARRIVAL]?: { at: Date; clock: Clock } };

export function noteArrival(request: Incoming, clock: Clock): void {
  request[ARRIVAL] = { at: clock.now(), clock };
}

/** For a body that we had to wait for: to hold it back must not keep an old code alive. */
export function noteLateBody(request: Incoming): void {
  noteArrival(request, request[ARRIVAL]?.clock ?? systemClock);
}

export const arrivalOf = (request: Incoming): Date => request[ARRIVAL]?.at ?? systemClock.now();
