import { once } from 'node:events';
import { createServer } from 'node:http';
import { freePorts } from '@muster/test-kit';
import { expect, it, onTestFinished } from 'vitest';
import { loadConfig } from '../src/config.ts';
import { connectOperator, NotRunning } from '../src/operator/client.ts';

/** What a command meets when no service runs here, and the public URL answers with a status. */
async function answerBehindProxy(status, body = '<html>') {
  const proxy = createServer((_, response) => response.writeHead(status).end(body));
  onTestFinished(() => void proxy.close());
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  const { attendance } = await connectOperator(
    loadConfig({
      MUSTER_PORT: String(await freePorts()),
      MUSTER_ATTENDANCE_URL: `http://127.0.0.1:${proxy.address().port}`,
      MUSTER_OPERATOR_TOKEN: 't'.repeat(32),
    }),
  );
  return attendance.post('/operator/sync').catch((error) => error);
}

it("takes a proxy's 502 for a service that is not running", async () => {
  expect(await answerBehindProxy(502)).toBeInstanceOf(NotRunning);
});

it('names the setting by which the proxy refuses', async () => {
  const failure = await answerBehindProxy(403);
  expect(failure).not.toBeInstanceOf(NotRunning);
  expect(failure.message).toContain('OPERATOR_NETWORK');
});

it.each([200, 201])('does not take an empty %i for a success', async (status) => {
  expect((await answerBehindProxy(status, '')).message).toContain("is not Muster's");
});

it.each([202, 204])('takes an empty %i for a success', async (status) => {
  expect(await answerBehindProxy(status, '')).toEqual({});
});
