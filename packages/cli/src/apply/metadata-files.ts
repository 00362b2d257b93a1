import { dirname, resolve } from 'node:path';
import { z } from 'zod';
import { Failure } from '../failure.ts';
import { readTextFile } from './text-file.ts';

const namesFile = z.looseObject({ details: z.looseObject({ metadataFile: z.string() }) });

/** The IdP reads no files, so a SAML app's `metadataFile`, beside `file`, is sent as `metadata`. */
export function withMetadataFiles<App>(apps: App[], file: string): Promise<App[]> {
  return Promise.all(
    apps.map(async (app, index) => {
      const { data } = namesFile.safeParse(app);
      if (!data) return app;
      const { metadataFile, ...details } = data.details;
      if ('metadata' in details) {
        throw new Failure(`${file}: apps[${index}] has both metadata and metadataFile. Keep one.`);
      }
      const metadata = await readTextFile(resolve(dirname(file), metadataFile));
      return { ...app, details: { ...details, metadata } };
    }),
  );
}
