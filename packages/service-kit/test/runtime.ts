import type { PrismaLike } from '../src/database/index.ts';
import { openRuntime, type Runtime, type Surroundings } from '../src/runtime/index.ts';

/** A runtime for tests that use raw SQL only, and so need no generated client. */
export function openBareRuntime(
  surroundings: Surroundings,
  service: 'idp' | 'attendance' = 'idp',
): Promise<Runtime<PrismaLike>> {
  const database = service === 'idp' ? 'identity' : 'attendance';
  return openRuntime(surroundings, {
    readLanguages: async () => [],
    service,
    migrations: new URL(`../../../prisma/${database}/migrations/`, import.meta.url),
    createPrisma: () => ({ $disconnect: async () => {} }),
  });
}
