import { randomUUID } from 'node:crypto';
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
  set(text: string, tone?: FlashMessage['tone'], ticket?: string): void;
  take(): FlashMessage | undefined;
}

const LONGEST_TEXT = 500;

export function createFlash(cookies: Cookies): Flash {
  return {
    set(text, tone = 'success', ticket) {
      const message = { id: randomUUID(), text: text.slice(0, LONGEST_TEXT), tone, ticket };
      cookies.set('flash', message, MINUTE);
    },
    take() {
      const message = cookies.get<FlashMessage>('flash');
      if (message) cookies.delete('flash');
      return message;
    },
  };
}
