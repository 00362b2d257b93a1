// `npm run lint:messages`: holds every catalogue to the messages in the source.
import { getCatalogs } from '@lingui/cli/api';
import { fail } from '../workspace.js';
import { languages, readCatalogue } from './catalogues.js';
import { linguiConfig } from './config.js';
import { faultsOf } from './faults.js';

const [catalog] = await getCatalogs(linguiConfig);
const inSource = (await catalog?.collect()) ?? fail('The messages could not be extracted.');

const faults = [];
for (const locale of languages) {
  const found = faultsOf(locale, await readCatalogue(locale), inSource);
  faults.push(...found.map((fault) => `locales/${locale}.po: ${fault}`));
}
if (faults.length > 0) {
  console.error(faults.join('\n'));
  console.error('`npm run messages` adds what is missing and drops what is stale.');
  // Not `exit`, which would cut a long list short.
  process.exitCode = 1;
} else {
  console.log(`${Object.keys(inSource).length} messages, whole in ${languages.join(', ')}.`);
}
