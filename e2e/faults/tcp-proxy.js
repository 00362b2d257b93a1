import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { freePorts } from '@muster/test-kit';

/** A TCP proxy to a port of the same host, which a test can partition or reroute. */
export async function startTcpProxy(host, target) {
  const [sockets, live] = [new Set(), new Set()];
  let silent = false;

  function track(socket) {
    sockets.add(socket);
    socket.on('error', () => {});
    return socket.on('close', () => sockets.delete(socket) && live.delete(socket));
  }

  const server = createServer({ noDelay: true }, (client) => {
    track(client);
    if (silent) return void client.resume();
    const upstream = track(connect({ host, port: target, noDelay: true }));
    for (const [from, to] of [
      [client, upstream],
      [upstream, client],
    ]) {
      live.add(from);
      from.on('data', (data) => live.has(to) && to.write(data));
      from.on('close', () => live.has(to) && to.end());
    }
  });
  const port = await freePorts();
  await once(server.listen(port, host), 'listening');

  return {
    port,
    /** Existing connections stay open, and never carry another byte. */
    blackhole: () => live.clear(),
    /** Blackholes new connections too. */
    partition() {
      live.clear();
      silent = true;
    },
    /** New connections work again. */
    heal: () => void (silent = false),
    blackholed: () => sockets.size - live.size,
    /** Only new connections follow. */
    rerouteTo: (next) => void (target = next),
    close() {
      for (const socket of sockets) socket.destroy();
      server.close();
    },
    /** After `close`, on the same port. */
    reopen: () => once(server.listen(port, host), 'listening'),
  };
}
