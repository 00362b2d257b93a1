import type { Vocabulary } from '@muster/audit-log';
import { MAIL_ACTIONS } from '@muster/service-kit/mail';

/**
 * Each action as its actor did it, for the audit log; and where it happens to a person, as they read
 * it in their history. One that is missing here is shown by its name, and is no filter.
 */
export type ActionWords = Record<string, [done: string, undergone?: string]>;

const ACTIONS: ActionWords = {
  ...Object.fromEntries(Object.entries(MAIL_ACTIONS).map(([action, done]) => [action, [done]])),
  'admin.recovered': ['Recovered an admin', 'Admin access recovered'],
  'api.created': ['Registered an API'],
  'api.deleted': ['Deleted an API'],
  'api.updated': ['Changed an API'],
  'app.created': ['Registered an app'],
  'app.deleted': ['Deleted an app'],
  'app.refused': ['Was kept out of an app', 'Kept out of an app, being in none of its groups'],
  'app.updated': ['Changed an app'],
  'code.accepted': ['Confirmed with a code', 'Code accepted'],
  'code.refused': ['Gave a wrong code', 'Wrong code'],
  'codes.locked': ['Was locked after wrong codes', 'Codes locked after wrong ones'],
  'consent.given': ['Allowed an app', 'App allowed'],
  'consent.withdrawn': ['Withdrew consent from an app', 'Consent withdrawn from an app'],
  'data.exported': ['Downloaded their data', 'Data downloaded'],
  'email.change_cancelled': ['Cancelled a new email', 'New email cancelled'],
  'email.change_requested': ['Asked for a new email', 'New email requested'],
  'email.changed': ['Confirmed a new email', 'Email changed'],
  'enrolment_link.issued': [
    'Made a link to set up an authenticator',
    'Link to set up an authenticator issued',
  ],
  'factors.reset': ['Reset second factors', 'Second factors reset'],
  'grant.revoked': ["Revoked an app's access", "An app's access ended"],
  'group.created': ['Created a group'],
  'group.deleted': ['Deleted a group'],
  'group.renamed': ['Renamed a group'],
  'invitation.sent': ['Invited by mail'],
  'keys.replaced': ['Replaced every signing key'],
  'keys.rotated': ['Rotated the signing keys'],
  'lock.cleared': ['Cleared a lock', 'Lock cleared'],
  'logo.changed': ['Changed the logo'],
  'logo.removed': ['Removed the logo'],
  'logout.undelivered': [
    'Could not tell an app of a sign-out',
    'An app could not be told of a sign-out',
  ],
  'machine_token.revoked': ['Revoked a machine token'],
  'password.reset_requested': ['Asked to reset a password', 'Link to reset the password requested'],
  'people.imported': ['Imported people'],
  'person.created': ['Created a person', 'Account created'],
  'person.credentials_imported': ["Imported a person's credentials", 'Credentials imported'],
  'person.deactivated': ['Deactivated a person', 'Account deactivated'],
  'person.deleted': ['Deleted a person'],
  'person.reactivated': ['Reactivated a person', 'Account reactivated'],
  'person.updated': ['Changed a person', 'Profile changed'],
  'policy.changed': ['Changed the policy'],
  'registration.approved': ['Approved a registration', 'Registration approved'],
  'registration.received': ['Registered'],
  'registration.refused': ['Refused a registration'],
  'saml_certificate.announced': ['Announced the next SAML certificate'],
  'saml_certificate.replaced': ['Replaced the SAML certificate'],
  'scim_token.issued': ['Issued a SCIM token'],
  'scim_token.revoked': ['Revoked a SCIM token'],
  'session.ended': ['Ended a session', 'Session ended'],
  'session.started': ['Signed in', 'Signed in'],
  'setup.finished': ['Set Muster up', 'Muster set up'],
  'sign_in.failed': ['Failed to sign in', 'Sign-in failed'],
};

/** Each method of signing in brings the words for its own actions. */
type Methods = { auditWords: ActionWords }[];

const actionsWith = (methods: Methods): [string, ActionWords[string]][] =>
  [ACTIONS, ...methods.map(({ auditWords }) => auditWords)]
    .flatMap((words) => Object.entries(words))
    .sort(([a], [b]) => (a < b ? -1 : 1));

export const auditWords = (methods: Methods): Vocabulary => ({
  actions: Object.fromEntries(actionsWith(methods).map(([action, [done]]) => [action, done])),
  details: {
    id: null,
    grantId: null,
    registrationId: null,
    fields: 'Changed',
    roles: 'Roles now',
    clientId: 'App',
    acr: 'Level',
    minimumAcr: 'Level at sign-in',
  },
});

export const historyWords = (methods: Methods): Record<string, string> =>
  Object.fromEntries(
    actionsWith(methods).map(([action, [done, undergone = done]]) => [action, undergone]),
  );
