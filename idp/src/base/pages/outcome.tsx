import type { Message } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { Said } from '@muster/i18n/react';
import { Onward } from './document.tsx';
import type { Page, PageReply, View } from './page.ts';
import type { Tickets } from './tickets.ts';

const PATH = '/done';

export interface Destination {
  href: string;
  label: Message;
}

/** What a form has achieved. It travels in an address, so it holds no secret. */
export interface Outcome {
  title: Message;
  description: Message;
  onward?: Destination;
  /** A lesser way on, after a question. */
  aside?: Destination & { before: Message };
}

export const toPortal = (href: string): Destination => ({ href, label: msg`Go to the portal` });

function outcomeView({ title, description, onward, aside }: Outcome): View {
  return {
    title,
    description,
    body: onward && (
      <Onward href={onward.href}>
        <Said words={onward.label} />
      </Onward>
    ),
    footer: aside && (
      <p>
        <Said words={aside.before} />{' '}
        <a href={aside.href}>
          <Said words={aside.label} />
        </a>
      </p>
    ),
  };
}

/** Answers a form with a page that outlasts a reload, though the form's link is spent by then. */
export function showOutcome(tickets: Tickets, outcome: Outcome): PageReply {
  const address = `${PATH}?outcome=${tickets.write('outcome', outcome)}`;
  return { address, view: outcomeView(outcome) };
}

export function outcomePage(tickets: Tickets): Page {
  return {
    path: PATH,
    async get({ query }) {
      const outcome = tickets.read<Outcome>('outcome', query.get('outcome'));
      return outcome ? { view: outcomeView(outcome) } : { redirect: '/' };
    },
  };
}
