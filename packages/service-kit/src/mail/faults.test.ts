import { expect, it } from 'vitest';
import { faultOf } from './faults.ts';

it.each([
  ['RCPT TO', '550 5.1.1 <sender@example.com>: User unknown', 'unknown-recipient'],
  ['RCPT TO', '550-5.1.1 The account does not exist.\n550 5.1.1 gsmtp', 'unknown-recipient'],
  [
    'RCPT TO',
    '550 5.1.1 Recipient address rejected: unknown in relay recipient table',
    'unknown-recipient',
  ],
  ['RCPT TO', '550 5.1.10 RESOLVER.ADR.RecipientNotFound', 'unknown-recipient'],
  ['RCPT TO', '501 5.1.3 Invalid address', 'unknown-recipient'],
  ['RCPT TO', '550 No such user', 'refused'],
  ['RCPT TO', '552 5.2.2 Mailbox full', 'refused'],
  ['DATA', '554 5.7.1 Looks like spam', 'refused'],
  ['RCPT TO', '550 5.7.54 SMTP; Unable to relay recipient in non-accepted domain', 'relay-refused'],
  ['RCPT TO', '550 5.7.64 TenantAttribution; Relay Access Denied', 'relay-refused'],
  ['RCPT TO', '454 4.7.1 <a@example.com>: Relay access denied', 'relay-refused'],
  ['MAIL FROM', '550 5.7.0 Mail relay denied', 'login-refused'],
  ['RCPT TO', '450 4.2.1 The user is receiving mail too quickly', 'deferred'],
  ['RCPT TO', '550 5.1.8 Access denied, bad outbound sender', 'sender-refused'],
  ['RCPT TO', '553 5.1.7 Invalid address', 'sender-refused'],
  ['RCPT TO', '550 5.1.0 <m@example.com>: Sender address rejected', 'sender-refused'],
  ['MAIL FROM', '550 5.1.1 No such mailbox', 'sender-refused'],
  ['DATA', '554 5.2.252 SendAsDenied', 'sender-refused'],
  ['DATA', '554 5.2.2 mailbox full; STOREDRV.Submission.Exception:QuotaExceeded', 'sender-refused'],
  ['DATA', '432 4.3.2 STOREDRV.ClientSubmit; sender thread limit exceeded', 'throttled'],
  ['RCPT TO', '451 4.7.500 Server busy', 'throttled'],
  ['RCPT TO', '450 4.2.1 Peak SMTP relay limit exceeded for customer', 'throttled'],
  ['EHLO', '421 4.7.0 Try again later, closing connection', 'throttled'],
  ['AUTH PLAIN', '454 4.7.0 Too many login attempts', 'throttled'],
  ['DATA', '554 5.2.0 STOREDRV.Submission.Exception:SubmissionQuotaExceededException', 'quota'],
  ['RCPT TO', '550 5.1.90 You have reached your limit for recipients', 'quota'],
  ['DATA', '550 5.4.5 Daily user sending limit exceeded', 'quota'],
  ['MAIL FROM', '550 5.7.1 Daily SMTP relay limit exceeded for user', 'quota'],
  ['AUTH XOAUTH2', '535 5.7.3 Authentication unsuccessful', 'login-refused'],
  ['MAIL FROM', '530 5.7.57 Client not authenticated to send mail', 'login-refused'],
  ['MAIL FROM', '530 5.7.0 Must issue a STARTTLS command first', 'no-tls'],
  ['CONN', '554 No service here', 'unreachable'],
])('reads the answer to %s, %j, as %s', (command, response, fault) => {
  expect(faultOf({ command, response, responseCode: parseInt(response) })).toBe(fault);
});
