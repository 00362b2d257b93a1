import { randomUUID } from 'node:crypto';
import type { Message, Say } from '@muster/i18n';
import { MINUTE } from '@muster/service-kit/time';
import type { Cookies } from './cookies.ts';

export interface FlashMessage {
  id: string;
  text: string;
  tone: 'success' | 'error';
  /** Of the form that waited for the proof which was just given. */
  ticket?: string | undefined;
}

/** One message for the next page that this browser loads. */
export interface Flash {
  set(message: Message, tone?: FlashMessage['tone'], ticket?: string): void;
  take(): FlashMessage | undefined;
}

const LONGEST_TEXT = 500;

export function createFlash(cookies: Cookies, say: Say): Flash {
  return {
    set(words, tone = 'success', ticket) {
      const message = { id: randomUUID(), text: say(words).slice(0, LONGEST_TEXT), tone, ticket };
      cookies.set('flash', message, MINUTE);
    },
    take() {
      const message = cookies.get<FlashMessage>('flash');
      if (message) cookies.delete('flash');
      return message;
    },
  };
}
