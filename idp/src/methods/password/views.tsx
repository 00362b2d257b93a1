import { Button, TextField } from '@muster/ui';
import { Aside } from '../../base/pages/document.tsx';
import { Form } from '../../base/pages/forms.tsx';
import type { MethodViews } from '../method.ts';

export const passwordViews: MethodViews = {
  lead: async ({ identifier, error }) => ({
    form: (
      <Form intent="password" error={error}>
        <TextField
          label="Username, email or phone"
          name="identifier"
          defaultValue={identifier}
          autoComplete="username"
          autoCapitalize="none"
          spellCheck={false}
          autoFocus={!identifier}
          required
        />
        <TextField
          label="Password"
          name="password"
          type="password"
          autoComplete="current-password"
          autoFocus={!!identifier}
          required
        />
        <Button wide>Sign in</Button>
      </Form>
    ),
  }),
  link: ({ flowQuery }) => (
    <Aside href={`/forgot-password${flowQuery}`}>Forgot your password?</Aside>
  ),
};
