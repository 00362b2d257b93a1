import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import { text } from 'node:stream/consumers';

const TIMEOUT_MS = 20_000;

/** Sends requests to one address. Status 0 means that no answer came. */
export function endpoint(origin, ca) {
  const { Agent, request } = ca ? https : http;
  const agent = new Agent({ keepAlive: true, ca });

  /** `meanwhile` runs when the server has the request's head, and before it gets the body. */
  return async function send(method, path, { json, form, meanwhile, ...headers } = {}) {
    const body = form ? String(new URLSearchParams(form)) : JSON.stringify(json);
    if (body) headers['content-type'] = `application/${form ? 'x-www-form-urlencoded' : 'json'}`;
    if (meanwhile) headers.expect = '100-continue';
    headers['x-requested-with'] = 'test';
    const sent = request(origin + path, { method, headers, agent, timeout: TIMEOUT_MS });
    sent.on('timeout', () => sent.destroy()).on('error', () => {});
    if (meanwhile) await once(sent, 'continue').then(meanwhile);
    try {
      const [response] = await once(sent.end(body), 'response');
      const content = await text(response);
      const isJson = /json/.test(response.headers['content-type']);
      const document = isJson ? JSON.parse(content) : undefined;
      return {
        status: response.statusCode,
        headers: response.headers,
        text: content,
        body: document,
        attributes: document?.data?.attributes,
        code: document?.errors?.[0].code,
      };
    } catch (error) {
      return { status: 0, text: error.message };
    }
  };
}
