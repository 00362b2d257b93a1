import { pathToFileURL } from 'node:url';
import { checkProduction, type ServiceName } from '@muster/service-kit/config';
import { Argument, Command, Option } from 'commander';
import { loadConfig } from '../config.ts';
import { Failure } from '../failure.ts';
import { scriptOf, SERVICE_NAMES } from '../services.ts';

const NEEDS: Record<ServiceName, string> = {
  idp: 'MUSTER_MASTER_KEY, DATABASE_URL and REDIS_URL',
  attendance: "the identity provider's MUSTER_MASTER_KEY, ATTENDANCE_DATABASE_URL and REDIS_URL",
  portal: "the identity provider's MUSTER_MASTER_KEY and REDIS_URL",
};

export const serveCommand = new Command('serve')
  .description('run one service in this process, on PostgreSQL and Redis')
  .addArgument(new Argument('<service>').choices(SERVICE_NAMES))
  .addOption(new Option('--role <role>', 'sets MUSTER_ROLE').choices(['all', 'web', 'worker']))
  .action(async (name: ServiceName, { role }: { role?: string }) => {
    const config = loadConfig();
    checkProduction(config, [name]);
    if (!config.masterKey) {
      throw new Failure(
        `\`serve\` generates no secret and embeds nothing. Set ${NEEDS[name]}, or use \`muster start\`.`,
      );
    }
    if (name !== 'portal' && config.databaseUrl) {
      const { refuseUnfinishedAt, UnfinishedRestore } =
        await import('../storage/unfinished-restore.ts');
      await refuseUnfinishedAt(config.databaseUrl).catch((error: unknown) => {
        // The attendance service needs no access to the identity database.
        if (name === 'idp' || error instanceof UnfinishedRestore) throw error;
      });
    }
    if (role) config.env.MUSTER_ROLE = role;
    await import(pathToFileURL(scriptOf(name)).href);
    // The service ends the process itself, when it has stopped.
    await new Promise(() => {});
  });
