import { msg } from '@muster/i18n/macro';
import { ApiError } from '@muster/service-kit/http';
import { z } from 'zod';
import { siteListSchema, type KnownSite } from './sites.ts';

const MOST_FILES = 5000;

export interface UploadedFile {
  name: string;
  bytes: Buffer;
}

interface Upload {
  files: UploadedFile[];
  sites: KnownSite[];
}

const partsSchema = z.object({
  files: z.array(z.instanceof(File)).min(1).max(MOST_FILES),
  sites: siteListSchema,
});

/** The body is one file, or a form of `file` parts with an optional list of `sites`. */
export async function readUpload(body: Buffer, type = ''): Promise<Upload> {
  if (!/^multipart\/form-data/i.test(type))
    return { files: [{ name: '', bytes: body }], sites: [] };
  try {
    const form = await new Response(body as Uint8Array<ArrayBuffer>, {
      headers: { 'content-type': type },
    }).formData();
    const list = await new Response(form.get('sites') ?? '[]').json();
    const { files, sites } = partsSchema.parse({ files: form.getAll('file'), sites: list });
    const read = async (file: File): Promise<UploadedFile> => ({
      name: file.name,
      bytes: Buffer.from(await file.arrayBuffer()),
    });
    return { files: await Promise.all(files.map(read)), sites };
  } catch {
    const message = msg`A form needs 1 to 5,000 parts named "file", and may have "sites": JSON of the form ${{ shape: '[{ "key", "name" }]' }}.`;
    throw new ApiError(400, 'invalid_form', message);
  }
}
