import {
  handleForm,
  type Fields,
  type FormAnswer,
  type RouteArgs,
} from '../../server/index.server.ts';

/** The action of every page that shows `Decisions`, and of `AcceptDay`. */
export function handleDecision(args: RouteArgs): FormAnswer {
  const { attendance } = args.context;
  const decide = (verb: string, message: string) => async (fields: Fields) => {
    const path = `/requests/${encodeURIComponent(fields.text('id'))}/${verb}`;
    await attendance.post(path, { note: fields.text('note') });
    return { message };
  };
  return handleForm(args, {
    approve: decide('approve', 'The request is approved.'),
    refuse: decide('refuse', 'The request is refused.'),
    withdraw: decide('withdraw', 'The request is withdrawn.'),
    cancel: decide('cancel', 'The leave is cancelled.'),
    async accept(fields) {
      const [personId, date, flag, note] = ['personId', 'date', 'flag', 'note'].map(
        fields.optional,
      );
      await attendance.post('/exceptions/accept', { personId, date, flag, note });
      return { message: 'The day stands as it is.' };
    },
  });
}
