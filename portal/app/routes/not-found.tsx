import { msg } from '@muster/i18n/macro';
import { refusal } from '../server/index.server.ts';

export function loader(): never {
  throw refusal(
    404,
    'not_found',
    msg`There is no page at this address. Check it for a typing error.`,
  );
}

/** With a component, the refusal gets the error page rather than bare JSON. */
export default function NotFound(): null {
  return null;
}
