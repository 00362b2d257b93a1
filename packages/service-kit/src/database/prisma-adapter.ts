import { PrismaPg } from '@prisma/adapter-pg';
import pg from 'pg';

const nothing = async (): Promise<void> => {};

/**
 * Runs Prisma's queries on one connection, inside the transaction that is open there. Prisma's own
 * `$transaction` would hide that connection, and raw SQL could then be neither prepared nor pipelined.
 */
export class ConnectionAdapter extends PrismaPg {
  constructor(client: pg.PoolClient, schema: string) {
    // The adapter takes only a pool. This one opens no connection of its own.
    super(Object.assign(new pg.Pool(), { query: client.query.bind(client) }), { schema });
  }

  override async connect(): ReturnType<PrismaPg['connect']> {
    const adapter = await super.connect();
    // Prisma starts a transaction for a nested write. Its COMMIT would end ours, so it joins ours.
    adapter.startTransaction = async () => ({
      provider: adapter.provider,
      adapterName: adapter.adapterName,
      options: { usePhantomQuery: true },
      queryRaw: (query) => adapter.queryRaw(query),
      executeRaw: (query) => adapter.executeRaw(query),
      commit: nothing,
      rollback: nothing,
    });
    return adapter;
  }
}
