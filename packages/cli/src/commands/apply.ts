import { Command } from 'commander';
import { applyDefinitions } from '../apply/apply-definitions.ts';
import { loadConfig } from '../config.ts';
import { connectOperator } from '../operator/client.ts';
import { noteUnknownSites } from '../operator/sites.ts';

export const applyCommand = new Command('apply')
  .description(
    'create or update the policy, sites, people, apps and schedules that a file describes',
  )
  .argument('<file>', 'YAML or JSON; a value may hold ${ENV_NAME}')
  .option('--dry-run', 'check the file and count the changes, but make none')
  .action(async (file: string, { dryRun = false }: { dryRun?: boolean }) => {
    const config = loadConfig();
    const { readDefinitions } = await import('../apply/definitions.ts');
    const definitions = await readDefinitions(file, config.env);
    const operator = await connectOperator(config);
    const { created, updated, unchanged } = await applyDefinitions(operator, definitions, dryRun);
    if (!dryRun && definitions.people.length > 0) await noteUnknownSites(operator);
    console.log(
      dryRun
        ? `Dry run: ${created} to create, ${updated} to update, ${unchanged} unchanged.`
        : `${created} created, ${updated} updated, ${unchanged} unchanged.`,
    );
  });
