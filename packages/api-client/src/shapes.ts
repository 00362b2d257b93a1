// Picks the types of one route out of the `paths` that are generated from an OpenAPI document.

export type Method = 'get' | 'post' | 'put' | 'patch' | 'delete';

/** The member of any type in a union that has it. */
type At<Holder, Key> = Holder extends unknown
  ? Key extends keyof Holder
    ? NonNullable<Holder[Key]>
    : never
  : never;

type Operation<Paths, Path, Verb> = At<At<Paths, Path>, Verb>;
type Content<Paths, Path, Verb, Status> = At<
  At<At<Operation<Paths, Path, Verb>, 'responses'>, Status>,
  'content'
>;
type Parameters<Paths, Path, Verb, Place> = At<
  At<Operation<Paths, Path, Verb>, 'parameters'>,
  Place
>;
type Each<Data> = Data extends (infer Entry)[] ? Entry : Data;

/** The paths that take a method. */
export type PathFor<Paths, Verb extends Method> = {
  [Path in keyof Paths]: Paths[Path] extends Record<Verb, object> ? Path : never;
}[keyof Paths] &
  string;

/** The JSON:API document of a success. */
export type Document<Paths, Path extends keyof Paths, Verb extends Method = 'get'> = At<
  Content<Paths, Path, Verb, 200 | 201 | 202>,
  'application/vnd.api+json'
>;

type Flat<Resource> = At<Resource, 'attributes'> & { id: string } & (Resource extends {
    meta: infer Meta;
  }
    ? Meta
    : unknown);

/** A route's resource, or one of its list, flattened: the attributes, the id and any `etag`. */
export type Item<Paths, Path extends keyof Paths, Verb extends Method = 'get'> = Flat<
  Each<At<Document<Paths, Path, Verb>, 'data'>>
>;

export interface Page<Paths, Path extends keyof Paths> {
  items: Item<Paths, Path>[];
  nextCursor: string | null;
  meta: At<Document<Paths, Path>, 'meta'>;
}

/** One entry of a refusal's `errors`. Every route can answer 429. */
export type Problem<
  Paths,
  Path extends keyof Paths = keyof Paths,
  Verb extends Method = Method,
> = Each<At<At<Content<Paths, Path, Verb, 429>, 'application/vnd.api+json'>, 'errors'>>;

/** A line of a streamed answer: progress, and last the document or its errors. */
export type Line<Paths, Path extends keyof Paths> = Partial<
  At<Content<Paths, Path, 'post', 200>, 'application/x-ndjson'> &
    Document<Paths, Path, 'post'> & { errors: Problem<Paths, Path, 'post'>[] }
>;

/** Text from a form or an address. It may stand for an enum's value, which the service validates. */
export type Unchecked = string & { readonly unchecked: true };

/** What may be sent for a value. */
export type Input<Value> = Value extends string
  ? Value | Unchecked
  : Value extends number
    ? number
    : Value extends object
      ? { [Key in keyof Value]: Input<Value[Key]> }
      : Value;

type BodyIn<Types> = Types extends { 'application/json': infer Json } ? Input<Json> : Blob;

export type Body<Paths, Path extends keyof Paths, Verb extends Method = 'post'> = BodyIn<
  At<At<Operation<Paths, Path, Verb>, 'requestBody'>, 'content'>
>;

/** A switch, such as `dryRun`, is documented as text. */
type QueryIn<Names> = {
  [Name in keyof Names]:
    Names[Name] | Unchecked | null | (string extends Names[Name] ? boolean : never);
};

export type Query<Paths, Path extends keyof Paths, Verb extends Method = 'get'> = QueryIn<
  Parameters<Paths, Path, Verb, 'query'>
>;

/** An option that is absent where the route has no such part, and optional where it may be empty. */
type Part<Name extends string, Value> = [Value] extends [never]
  ? unknown
  : Record<never, never> extends Value
    ? Partial<Record<Name, Value>>
    : Record<Name, Value>;

type Precondition<Responses> = 412 extends keyof Responses
  ? { ifMatch?: string | undefined }
  : unknown;

export type Options<Paths, Path extends keyof Paths, Verb extends Method> = Part<
  'params',
  Parameters<Paths, Path, Verb, 'path'>
> &
  Part<'query', Query<Paths, Path, Verb>> &
  Precondition<At<Operation<Paths, Path, Verb>, 'responses'>> &
  Part<'body', Body<Paths, Path, Verb>> & { headers?: Record<string, string> };

type KeyOf<Holder> = Holder extends object ? keyof Holder : never;

/**
 * Refuses members that `Allowed` lacks, at any depth. TypeScript does so only in a literal, and a
 * renamed optional field would otherwise pass in a spread or a variable.
 */
export type Exact<Given, Allowed> = unknown extends Allowed
  ? Given
  : Given extends string | Blob | ((...args: never[]) => unknown)
    ? Given
    : Given extends readonly (infer Entry)[]
      ? readonly Exact<Entry, Member<Allowed, number>>[]
      : {
          [Key in keyof Given]: Key extends KeyOf<Allowed>
            ? Exact<Given[Key], Member<Allowed, Key>>
            : never;
        };

type Member<Holder, Key> = Holder extends object ? Holder[Key & keyof Holder] : never;
