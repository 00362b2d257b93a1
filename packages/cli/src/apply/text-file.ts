import { decodeText } from '@muster/tables/read';
import { Failure } from '../failure.ts';
import { readFileUpTo } from '../read-file.ts';

const MAX_MEGABYTES = 5;

export async function readTextFile(file: string): Promise<string> {
  const bytes = await readFileUpTo(file, MAX_MEGABYTES);
  try {
    return decodeText(bytes).text.replace(/\r\n?/g, '\n');
  } catch {
    throw new Failure(`${file}: This is not text in a known encoding. Save it as UTF-8.`);
  }
}
