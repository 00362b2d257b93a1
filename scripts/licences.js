// `npm run licences`: checks every package of the lockfile against licence-rules.js.
import { refusedLicences } from './licence-rules.js';
import { fail, readJson } from './workspace.js';

const refused = refusedLicences(readJson('package-lock.json').packages);
if (refused.length > 0) {
  fail(['scripts/licence-rules.js does not allow these licences:', ...refused].join('\n  '));
}
console.log('Every dependency has an allowed licence.');
