import { CookieJar } from 'tough-cookie';

export interface TestRequest {
  json?: unknown;
  form?: Record<string, string> | URLSearchParams;
  body?: string | Uint8Array<ArrayBuffer>;
  /** Sent as a bearer token. */
  token?: string;
  /** A header set to undefined is left out. */
  headers?: Record<string, string | undefined>;
}

export interface TestResponse {
  url: string;
  status: number;
  headers: Headers;
  bytes: Buffer;
  text: string;
  /** The parsed body, where it is JSON. */
  body: unknown;
  /** `data.attributes` of a JSON:API document. */
  attributes: unknown;
  /** `errors[0].code` of a JSON:API document. */
  code: string | undefined;
}

/** The header of HTTP Basic, for a client's secret or a person's code. */
export function basic(name: string, secret: string): { authorization: string } {
  return { authorization: `Basic ${Buffer.from(`${name}:${secret}`).toString('base64')}` };
}

type Send = (url: string, request?: TestRequest) => Promise<TestResponse>;

export interface HttpClient extends Record<'get' | 'post' | 'put' | 'patch' | 'delete', Send> {
  jar: CookieJar;
}

interface Document {
  data?: { attributes?: unknown };
  errors?: { code: string }[];
}

/** Keeps cookies like a browser, and follows no redirect. */
export function httpClient(baseUrl: string, defaults: TestRequest['headers'] = {}): HttpClient {
  const jar = new CookieJar();
  const sender =
    (method: string): Send =>
    async (path, { json, form, body, token, headers } = {}) => {
      const url = new URL(path, baseUrl).href;
      const wanted = {
        cookie: (await jar.getCookieString(url)) || undefined,
        authorization: token && `Bearer ${token}`,
        'content-type': json === undefined ? undefined : 'application/json',
        ...defaults,
        ...headers,
      };
      const response = await fetch(url, {
        method,
        redirect: 'manual',
        headers: Object.entries(wanted).filter((pair): pair is [string, string] => !!pair[1]),
        body: form ? new URLSearchParams(form) : json === undefined ? body : JSON.stringify(json),
      });
      for (const cookie of response.headers.getSetCookie()) await jar.setCookie(cookie, url);
      const bytes = Buffer.from(await response.arrayBuffer());
      const text = new TextDecoder().decode(bytes);
      const isJson = text !== '' && /[/+]json/.test(response.headers.get('content-type') ?? '');
      const document = isJson ? (JSON.parse(text) as Document) : undefined;
      return {
        url,
        status: response.status,
        headers: response.headers,
        bytes,
        text,
        body: document,
        attributes: document?.data?.attributes,
        code: document?.errors?.[0]?.code,
      };
    };
  return {
    jar,
    get: sender('GET'),
    post: sender('POST'),
    put: sender('PUT'),
    patch: sender('PATCH'),
    delete: sender('DELETE'),
  };
}
