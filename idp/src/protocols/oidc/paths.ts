export const DEVICE_PATH = '/device';

/** oidc-provider serves those under `/oauth/`. */
export const ROUTES = {
  authorization: '/oauth/authorize',
  token: '/oauth/token',
  jwks: '/oauth/jwks',
  introspection: '/oauth/introspect',
  revocation: '/oauth/revoke',
  pushed_authorization_request: '/oauth/par',
  device_authorization: '/oauth/device',
  code_verification: DEVICE_PATH,
};

export const USERINFO_PATH = '/oauth/userinfo';
export const SIGN_OUT_PATH = '/sign-out';
export const CONSENT_PATH = '/consent';
export const NO_ACCESS_PATH = '/no-access';
export const CONTINUE_PATH = '/continue';
