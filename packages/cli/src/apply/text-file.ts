import { decodeText, isGarbled } from '@muster/tables/read';
import { Failure } from '../failure.ts';
import { readFileUpTo } from '../read-file.ts';

const MAX_MEGABYTES = 5;

export async function readTextFile(file: string): Promise<string> {
  const bytes = await readFileUpTo(file, MAX_MEGABYTES);
  const { text, encoding } = decodeText(bytes);
  if (!encoding.startsWith('utf') && isGarbled(text)) {
    throw new Failure(`${file}: It mixes two encodings. Mend its letters, and save it as UTF-8.`);
  }
  return text.replace(/\r\n?/g, '\n');
}
