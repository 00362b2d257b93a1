import type { Queries } from '@muster/service-kit/database';
import type { Runtime as ServiceRuntime } from '@muster/service-kit/runtime';
import type { PrismaClient } from './generated/prisma/client.ts';

export type Runtime = ServiceRuntime<PrismaClient>;

/** An open transaction, or the database itself. */
export type Tx = Queries<PrismaClient>;
