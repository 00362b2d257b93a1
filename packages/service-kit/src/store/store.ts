/**
 * Short-lived values that replicas share. The store may be emptied or rolled back at any moment,
 * so nothing revoked, spent or locked may depend on it alone. Lifetimes only free memory: where
 * time decides something, keep the time in the value and compare it with the clock.
 */
export interface Store {
  get(key: string): Promise<string | undefined>;
  getMany(keys: string[]): Promise<(string | undefined)[]>;
  set(key: string, value: string, ttlMs: number): Promise<void>;
  /** Atomically sets a key that holds `expected` (undefined: nothing), and says whether it did. */
  compareAndSet(
    key: string,
    expected: string | undefined,
    value: string,
    ttlMs: number,
  ): Promise<boolean>;
  delete(key: string): Promise<void>;
  /** Pub/sub to every replica. A message can be lost. */
  publish(channel: string): Promise<void>;
  subscribe(channel: string, listener: () => void): Promise<void>;
  close(): Promise<void>;
}

export class StoreUnavailable extends Error {
  override name = 'StoreUnavailable';
}

/** Replaces a JSON value with `change(current)`, atomically. `change` may run more than once. */
export async function updateJson<Value>(
  store: Store,
  key: string,
  ttlMs: number,
  change: (current: Value | undefined) => Value,
): Promise<Value> {
  for (;;) {
    const text = await store.get(key);
    const next = change(text === undefined ? undefined : (JSON.parse(text) as Value));
    if (await store.compareAndSet(key, text, JSON.stringify(next), ttlMs)) return next;
  }
}
