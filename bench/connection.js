// The load shares its cores with what it measures, and Node's own HTTP client would take a large
// part of them. This one knows only answers with a Content-Length.
import { connect } from 'node:net';

const NOTHING = Buffer.alloc(0);

export const bearer = (token) => ({ Authorization: `Bearer ${token}` });
export const basic = (name, secret) => ({ Authorization: `Basic ${btoa(`${name}:${secret}`)}` });

function encode(port, { method = 'GET', path, headers, json, form }) {
  const body = json ? JSON.stringify(json) : form ? String(new URLSearchParams(form)) : '';
  let head = `${method} ${path} HTTP/1.1\r\nHost: 127.0.0.1:${port}\r\nUser-Agent: muster-bench\r\n`;
  for (const name in headers) head += `${name}: ${headers[name]}\r\n`;
  if (body) head += `Content-Type: application/${json ? 'json' : 'x-www-form-urlencoded'}\r\n`;
  return `${head}Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`;
}

function decode(bytes) {
  const split = bytes.indexOf('\r\n\r\n');
  if (split < 0) return undefined;
  const head = bytes.toString('latin1', 0, split);
  const length = Number(/^content-length: (\d+)/im.exec(head)?.[1] ?? 0);
  if (bytes.length < split + 4 + length) return undefined;
  return { status: Number(head.slice(9, 12)), head, text: bytes.toString('utf8', split + 4) };
}

/** A kept-alive connection on loopback, for one request at a time. A lost one answers status 0. */
export function openConnection(port) {
  let socket;
  let settle;

  function open() {
    let bytes = NOTHING;
    return connect({ host: '127.0.0.1', port, noDelay: true })
      .on('data', (chunk) => {
        bytes = bytes.length > 0 ? Buffer.concat([bytes, chunk]) : chunk;
        const answer = decode(bytes);
        if (!answer) return;
        bytes = NOTHING;
        settle(answer);
      })
      .on('error', () => {})
      .on('close', () => {
        socket = undefined;
        settle({ status: 0, head: '', text: 'The connection was lost.' });
      });
  }

  function send(request) {
    return new Promise((resolve) => {
      settle = resolve;
      (socket ??= open()).write(encode(port, request));
    });
  }

  return {
    send,
    /** Like `send`, but throws unless the answer has the request's `status`. */
    async sendOrThrow(request) {
      const answer = await send(request);
      if (answer.status === (request.status ?? 200)) return answer;
      throw new Error(`${request.path} answered ${answer.status}: ${answer.text}`);
    },
    close: () => socket?.destroy(),
  };
}
