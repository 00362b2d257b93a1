import { once } from 'node:events';
import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';

const require = createRequire(import.meta.url);

// Text, so that it runs alike from the source and from the bundle.
const COMPARE = `
  const { parentPort, workerData: { library, password, hash } } = require('node:worker_threads');
  parentPort.postMessage(require(library).compareSync(password, hash));`;

/** In a thread of its own: the library is plain JavaScript, and would hold up every other request. */
export async function compareBcrypt(password: string, hash: string): Promise<boolean> {
  const workerData = { library: require.resolve('bcryptjs'), password, hash };
  const [matches] = await once(new Worker(COMPARE, { eval: true, workerData }), 'message');
  return matches === true;
}
