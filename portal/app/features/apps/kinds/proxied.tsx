import { TextField } from '../../../components/index.ts';
import type { KindView } from './view.ts';

export const proxied: KindView = {
  label: 'Proxied app',
  hint: 'Has no sign-in of its own. nginx, Caddy or Traefik asks Muster before each request.',
  Fields: ({ app }) => (
    <TextField
      name="details.origin"
      label="Address"
      hint="Where people open it. It may be on any domain."
      placeholder="https://reports.example.com"
      required
      defaultValue={app?.details.origin}
    />
  ),
  read: (fields) => ({ details: { origin: fields.text('details.origin') } }),
  values: ({ id, issuer }) => ({
    'Forward-auth URL': `${issuer}/forward-auth?app=${id}`,
    'Check URL (nginx only)': `${issuer}/forward-auth/check?app=${id}`,
    'Headers to pass on': 'Remote-Id Remote-User Remote-Email Remote-Name Remote-Groups Remote-Acr',
  }),
  Help: () => (
    <p className="text-sm text-muted">
      These go in the proxy’s configuration: docs/forward-auth.md has one for nginx, Caddy and
      Traefik. Make sure that the app can be reached only through the proxy.
    </p>
  ),
};
