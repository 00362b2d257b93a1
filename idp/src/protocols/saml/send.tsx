import { sign } from 'node:crypto';
import { deflateRawSync } from 'node:zlib';
import type { Message } from '@muster/i18n';
import { Trans } from '@muster/i18n/macro';
import { Button } from '@muster/ui';
import type { PageReply } from '../../base/pages/page.ts';
import type { Xml } from '../../base/xml/write.ts';
import { RSA_SHA256, signXml } from './protect.ts';
import type { Field } from './receive.ts';
import type { CertifiedKey } from './signing-key.ts';

export interface Outgoing {
  /** Always one that is registered for the app. */
  url: string;
  binding: 'redirect' | 'post';
  field: Field;
  message: Xml;
  relayState?: string | undefined;
  /** Of the page that posts it. */
  title: Message;
}

function byRedirect({ url, field, message, relayState }: Outgoing, key: CertifiedKey): PageReply {
  const query = new URLSearchParams({
    [field]: deflateRawSync(message.xml).toString('base64'),
    ...(relayState && { RelayState: relayState }),
    SigAlg: RSA_SHA256,
  });
  const signature = sign('sha256', Buffer.from(String(query)), key.privateKey);
  const signed = new URLSearchParams({
    ...Object.fromEntries(query),
    Signature: signature.toString('base64'),
  });
  return { redirect: `${url}${url.includes('?') ? '&' : '?'}${signed}` };
}

function byPost(
  { url, field, message, relayState, title }: Outgoing,
  key: CertifiedKey,
): PageReply {
  const value = Buffer.from(signXml(message, key).xml).toString('base64');
  const body = (
    <form method="post" action={url} data-send-at-once>
      <input type="hidden" name={field} value={value} />
      {relayState && <input type="hidden" name="RelayState" value={relayState} />}
      <Button wide>
        <Trans>Continue</Trans>
      </Button>
    </form>
  );
  return { view: { title, body } };
}

/** Signs a message, and has the browser carry it to an app. */
export function send(outgoing: Outgoing, key: CertifiedKey): PageReply {
  return (outgoing.binding === 'post' ? byPost : byRedirect)(outgoing, key);
}
