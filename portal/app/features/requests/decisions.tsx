import { useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import {
  Form,
  FormDialog,
  SubmitButton,
  TextArea,
  useFormat,
  useViewer,
} from '../../components/index.ts';
import { ALONE, mayDecideFor, titleOf, type TimeRequest } from './request.ts';

/** The buttons that the viewer has for a request. */
export function Decisions({
  request,
  size,
  begun = false,
}: {
  request: TimeRequest;
  size?: 'small';
  /** The viewer's own leave has begun, so they cannot cancel it. */
  begun?: boolean;
}): ReactElement | null {
  const { t, say } = useLingui();
  const viewer = useViewer();
  const { id, etag, status, personId, requestedBy, leave } = request;
  const about = `${say(titleOf(request))}, ${request.personName}, ${useFormat().date(request.from)}`;
  const shared = (label: string) => ({
    label,
    fullLabel: `${label}: ${about}`,
    size,
    values: { id },
  });
  const own = viewer.id === personId;
  const mayDecide = mayDecideFor(viewer, personId);
  const isAuthor = own || (viewer.id === requestedBy && mayDecide);

  if (status === 'approved' && leave && (own ? !begun : mayDecide)) {
    return (
      <FormDialog
        {...shared(t`Cancel leave`)}
        intent="cancel"
        submit={t`Cancel it`}
        title={t`Cancel this leave?`}
        description={about}
      >
        <TextArea name="note" label={t`Note (optional)`} maxLength={1000} />
      </FormDialog>
    );
  }
  if (status !== 'pending') return null;
  if (isAuthor) {
    return (
      <>
        {request.selfApprovable && (
          <FormDialog
            {...shared(t`Approve it yourself`)}
            variant="primary"
            intent="approve"
            values={{ id, etag }}
            submit={t`Approve`}
            title={t`Approve your own check-out?`}
            description={`${about}. ${say(ALONE)}`}
          />
        )}
        <FormDialog
          {...shared(t`Withdraw`)}
          intent="withdraw"
          title={t`Withdraw this request?`}
          description={about}
        />
      </>
    );
  }
  if (!mayDecide) return null;
  return (
    <div className="flex items-end gap-2">
      <Form intent="approve" values={{ id, etag }} className="space-y-2">
        <SubmitButton
          className="whitespace-nowrap"
          size={size}
          aria-label={t`Approve: ${{ subject: about }}`}
        >
          {t`Approve`}
        </SubmitButton>
      </Form>
      <div className="whitespace-nowrap">
        <FormDialog
          {...shared(t`Refuse`)}
          intent="refuse"
          title={t`Refuse this request?`}
          description={about}
        >
          <TextArea
            name="note"
            label={t`Why?`}
            hint={t`They get this by mail.`}
            required
            maxLength={1000}
          />
        </FormDialog>
      </div>
    </div>
  );
}
