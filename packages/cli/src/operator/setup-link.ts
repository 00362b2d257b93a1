import type { Operator } from './client.ts';

/** A new link that creates the first admin, or null once there is one. */
export async function requestSetupLink({ idp }: Operator): Promise<string | null> {
  return (await idp.post('/operator/setup-link')).url;
}
