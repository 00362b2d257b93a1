import type { Message } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import { formAction, type Fields } from '../../server/index.server.ts';

/** The action of every page that shows `Decisions`, and of `AcceptDay`. */
export const handleDecision = formAction(({ attendance }) => {
  const decide =
    (verb: 'approve' | 'refuse' | 'withdraw' | 'cancel', message: Message) =>
    async (fields: Fields) => {
      const params = { id: fields.text('id') };
      await attendance.post(`/requests/{id}/${verb}`, {
        params,
        body: { note: fields.text('note') },
        ifMatch: fields.etag,
      });
      return { message };
    };
  return {
    approve: decide('approve', msg`The request is approved.`),
    refuse: decide('refuse', msg`The request is refused.`),
    withdraw: decide('withdraw', msg`The request is withdrawn.`),
    cancel: decide('cancel', msg`The leave is cancelled.`),
    async accept({ text, optional }) {
      const day = { personId: text('personId'), date: text('date'), flag: text('flag') };
      await attendance.post('/exceptions/accept', { body: { ...day, note: optional('note') } });
      return { message: msg`The day stands as it is.` };
    },
  };
});
