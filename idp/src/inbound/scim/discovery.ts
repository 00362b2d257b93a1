import { GROUPS, USERS, type Attribute, type Document } from './schema.ts';
import { MOST_RESULTS } from './search.ts';

export const SCIM_PATH = '/scim/v2';

const CORE = 'urn:ietf:params:scim:schemas:core:2.0';
const KINDS = [USERS, GROUPS];

const describe = ({ subAttributes, ...attribute }: Attribute): Document => ({
  multiValued: false,
  required: false,
  caseExact: false,
  mutability: 'readWrite',
  returned: 'default',
  uniqueness: 'none',
  ...attribute,
  subAttributes: subAttributes?.map(describe),
});

interface Discovery {
  config: Document;
  lists: Record<'ResourceTypes' | 'Schemas', (Document & { id: string })[]>;
}

/** RFC 7644, section 4. */
export function discovery(base: string): Discovery {
  const about = (resourceType: string, path: string): Document => ({
    schemas: [`${CORE}:${resourceType}`],
    meta: { resourceType, location: `${base}/${path}` },
  });
  const no = { supported: false };
  return {
    config: {
      ...about('ServiceProviderConfig', 'ServiceProviderConfig'),
      patch: { supported: true },
      filter: { supported: true, maxResults: MOST_RESULTS },
      bulk: { ...no, maxOperations: 0, maxPayloadSize: 0 },
      changePassword: no,
      sort: no,
      etag: no,
      authenticationSchemes: [
        {
          type: 'oauthbearertoken',
          name: 'Bearer token',
          description: 'An admin issues it in the portal.',
          primary: true,
        },
      ],
    },
    lists: {
      ResourceTypes: KINDS.map(({ name, schema, extensions }) => ({
        ...about('ResourceType', `ResourceTypes/${name}`),
        id: name,
        name,
        endpoint: `/${name}s`,
        schema: schema.id,
        schemaExtensions: extensions.map(({ id }) => ({ schema: id, required: false })),
      })),
      Schemas: KINDS.flatMap(({ schema, extensions }) => [schema, ...extensions]).map((schema) => ({
        ...about('Schema', `Schemas/${schema.id}`),
        ...schema,
        attributes: schema.attributes.map(describe),
      })),
    },
  };
}
