/** Carries messages, in order and as structured clones, between a service and a bulk process. */
export interface Channel {
  send(message: object): void;
  onMessage(listener: (message: unknown) => void): void;
  closed: Promise<unknown>;
}

type Methods<Side> = { [Name in keyof Side]: (...args: never[]) => unknown };

export type Call<Side extends Methods<Side>> = <Name extends keyof Side>(
  name: Name,
  ...args: Parameters<Side[Name]>
) => Promise<Awaited<ReturnType<Side[Name]>>>;

type Message =
  | { id: number; name: string; args: never[] }
  | { id: number; result?: unknown; error?: { message: string } };

const closedError = (): Error =>
  Object.assign(new Error('The other process has ended.'), { code: 'EPIPE' });

/** Answers the other side's calls with `own`. A thrown error keeps its message and its fields. */
export function connectRpc<Other extends Methods<Other>>(
  channel: Channel,
  own: object,
): Call<Other> {
  const pending = new Map<number, { resolve(result: never): void; reject(error: Error): void }>();
  let lastId = 0;
  let isClosed = false;

  async function answer(id: number, name: string, args: never[]): Promise<void> {
    try {
      const method = Reflect.get(own, name) as (...args: never[]) => unknown;
      channel.send({ id, result: await method(...args) });
    } catch (error) {
      const { name: type, message } = error as Error;
      const fields = Object.entries(error as Error).filter(([, value]) => value !== Object(value));
      channel.send({ id, error: { ...Object.fromEntries(fields), name: type, message } });
    }
  }

  channel.onMessage((received) => {
    const message = received as Message;
    if ('name' in message) return void answer(message.id, message.name, message.args);
    const call = pending.get(message.id);
    pending.delete(message.id);
    if (message.error) call?.reject(Object.assign(new Error(), message.error));
    else call?.resolve(message.result as never);
  });
  void channel.closed.then(() => {
    isClosed = true;
    for (const { reject } of pending.values()) reject(closedError());
  });

  return (name, ...args) =>
    new Promise((resolve, reject) => {
      if (isClosed) throw closedError();
      channel.send({ id: ++lastId, name, args });
      pending.set(lastId, { resolve, reject });
    });
}

/** For a call whose failure needs no handling: it means that the other side has ended. */
export const ignore = (): void => {};
