import { createSealer } from '@muster/service-kit/crypto';
import type { Runtime } from '../../runtime.ts';

/**
 * State that travels in a URL or a form, which nobody can read or change. Tabs do not share it, and
 * an emptied Redis does not lose it. Anyone who holds a ticket can replay it: it proves nothing.
 */
export interface Tickets {
  write(kind: string, value: object): string;
  read<Value>(kind: string, ticket: string | null | undefined): Value | undefined;
}

export async function openTickets({ dataKey }: Runtime): Promise<Tickets> {
  const sealer = createSealer(await dataKey('tickets'));
  return {
    write: (kind, value) => sealer.seal(JSON.stringify(value), kind),
    read(kind, ticket) {
      const text = sealer.open(ticket ?? '', kind);
      return text === undefined ? undefined : JSON.parse(text);
    },
  };
}
