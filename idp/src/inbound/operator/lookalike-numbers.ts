import type { ApplyNote } from '@muster/service-kit/http';
import type { Tx } from '../../runtime.ts';
import { createPersonIndex, readEveryone } from '../files/person-index.ts';

/** Once the entries are saved: those whose number differs from another's in its zeros alone. */
export async function noteLookalikeNumbers(
  tx: Tx,
  entries: { employeeNumber?: string | null | undefined }[],
): Promise<ApplyNote[]> {
  if (!entries.some(({ employeeNumber }) => employeeNumber)) return [];
  const everyone = createPersonIndex(await readEveryone(tx));
  return entries.flatMap(({ employeeNumber: number }, index) => {
    const other = everyone.byNumberAlike(number).find((each) => each.employeeNumber !== number);
    if (!other) return [];
    return {
      pointer: `/people/${index}/employeeNumber`,
      detail: `${number} differs only in its zeros from ${other.employeeNumber} of ${other.username}. They are two people, whom clocks and spreadsheets cannot tell apart.`,
    };
  });
}
