import { randomUUID } from 'node:crypto';
import { httpClient, type HttpClient, type TestResponse } from '@muster/test-kit';
import { expect } from 'vitest';
import { USER } from '../src/inbound/scim/schema.ts';
import type { TestIdp } from './setup.ts';

/** A directory that provisions Muster. Paths are below `/scim/v2/`. */
export interface ScimClient {
  tokenId: string;
  token: string;
  scim: HttpClient;
  /** Makes a user, and gives its resource. */
  create(fields?: object): Promise<unknown>;
  patch(path: string, ...operations: object[]): Promise<TestResponse>;
  query(kind: 'Users' | 'Groups', filter: string, more?: string): Promise<TestResponse>;
}

export async function connectScim(
  idp: TestIdp,
  admin: HttpClient,
  invites = false,
): Promise<ScimClient> {
  const json = { name: 'Sample directory', invites };
  const { body } = await admin.post('/api/v1/scim-tokens', { json });
  const { id, attributes } = (body as { data: { id: string; attributes: { token: string } } }).data;
  const scim = httpClient(`${idp.url}/scim/v2/`, {
    authorization: `Bearer ${attributes.token}`,
    'content-type': 'application/scim+json',
  });
  return {
    tokenId: id,
    token: attributes.token,
    scim,
    async create(fields = {}) {
      const user = { schemas: [USER], userName: `${randomUUID()}@example.com`, ...fields };
      const made = await scim.post('Users', { json: user });
      expect(made.status, made.text).toBe(201);
      return made.body;
    },
    patch: (path, ...Operations) => scim.patch(path, { json: { Operations } }),
    query: (kind, filter, more = '') =>
      scim.get(`${kind}?filter=${encodeURIComponent(filter)}${more}`),
  };
}

export const refusalOf = ({ status, body }: TestResponse): unknown[] => [
  status,
  (body as { scimType?: string }).scimType,
];
