import { resolvePath, type Document, type ResourceKind } from './schema.ts';
import { isDocument } from './values.ts';

/** RFC 7644, section 3.9. */
export interface Wanted {
  attributes?: string[] | undefined;
  excludedAttributes?: string[] | undefined;
}

export interface Projection {
  /** Whether an attribute is worth loading. */
  shows(name: string): boolean;
  apply(resource: Document): Document;
}

/** Keeps the listed paths, or all but those. */
function select(value: unknown, paths: string[][], keep: boolean): unknown {
  if (paths.some((path) => path.length === 0)) return keep ? value : undefined;
  if (paths.length === 0) return keep ? undefined : value;
  if (Array.isArray(value)) return value.map((entry) => select(entry, paths, keep));
  if (!isDocument(value)) return keep ? undefined : value;
  return Object.fromEntries(
    Object.entries(value).map(([name, member]) => {
      const below = paths.filter(([first]) => first === name).map((path) => path.slice(1));
      return [name, select(member, below, keep)];
    }),
  );
}

/** What has no value is left out: Entra ID does not take null. */
function compact(value: unknown): unknown {
  if (Array.isArray(value)) {
    const entries = value.map(compact).filter((entry) => entry !== undefined);
    return entries.length > 0 ? entries : undefined;
  }
  if (!isDocument(value)) return value ?? undefined;
  const members = Object.entries(value)
    .map(([name, member]) => [name, compact(member)])
    .filter(([, member]) => member !== undefined);
  return members.length > 0 ? Object.fromEntries(members) : undefined;
}

export function projection(kind: ResourceKind, wanted: Wanted): Projection {
  const keep = Boolean(wanted.attributes?.length);
  const paths = ((keep ? wanted.attributes : wanted.excludedAttributes) ?? []).flatMap((path) => {
    const steps = resolvePath(kind, path.trim());
    return steps ? [steps.map(({ name }) => name)] : [];
  });
  const shows = (name: string): boolean =>
    keep === paths.some((path) => path[0] === name && (keep || path.length === 1));
  return {
    shows,
    apply(resource) {
      const shown = (compact(select(resource, paths, keep)) ?? {}) as Document;
      const extensions = kind.extensions.map(({ id }) => id).filter((id) => id in shown);
      const members = kind.name === 'Group' && shows('members') ? { members: [] } : {};
      return { schemas: [kind.schema.id, ...extensions], id: resource.id, ...members, ...shown };
    },
  };
}
