import type { Attendance, Item } from '@muster/api-client';
import { NotRunning, type Operator } from '../operator/client.ts';

type Step = Item<Attendance, '/operator/verification'>;
type Service = 'attendance' | 'idp';

export interface Verification extends Omit<Step, 'id' | 'progress' | 'findings'> {
  findings: (Step['findings'][number] & { service: Service })[];
  /** The services whose records were checked. */
  checked: Service[];
}

const PATH = '/operator/verification';

function showProgress(text: string): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text}`);
}

/** `step` gives the cursor of the next one. */
async function eachStep(
  step: (after: string | undefined) => Promise<string | null>,
): Promise<void> {
  for (let after = await step(undefined); after !== null;) after = await step(after);
  showProgress('');
}

async function addAttendance(
  result: Verification,
  { attendance }: Operator,
  seal?: string,
): Promise<void> {
  await eachStep(async (after) => {
    const { data, meta } = await attendance.document(PATH, {
      query: { seal, 'page[after]': after },
    });
    const step = data.attributes;
    for (const total of ['facts', 'seals', 'rows', 'auditEntries'] as const)
      result[total] += step[total];
    for (const finding of step.findings)
      result.findings.push({ ...finding, service: 'attendance' });
    result.lastSeal = step.lastSeal;
    showProgress(`Checking: ${Math.floor(step.progress * 100)}%`);
    return meta.nextCursor;
  });
  result.checked.push('attendance');
}

async function addIdp(result: Verification, { idp }: Operator): Promise<void> {
  await eachStep(async (after) => {
    const { data, meta } = await idp.document(PATH, { query: { 'page[after]': after } });
    const { auditEntries, findings } = data.attributes;
    result.auditEntries += auditEntries;
    for (const finding of findings) {
      result.findings.push({ ...finding, personId: null, intervalId: null, service: 'idp' });
    }
    showProgress(`Checking: ${result.auditEntries} audit entries`);
    return meta.nextCursor;
  });
  result.checked.push('idp');
}

export async function verify(
  operator: Operator,
  { attendance, seal }: { attendance: boolean; seal: string | undefined },
): Promise<Verification> {
  const counts = { facts: 0, seals: 0, rows: 0, auditEntries: 0 };
  const result: Verification = { ...counts, findings: [], lastSeal: null, checked: [] };
  if (attendance) await addAttendance(result, operator, seal);
  await addIdp(result, operator).catch((error: unknown) => {
    // Attendance can be checked alone, as on a restored copy.
    if (!attendance || !(error instanceof NotRunning)) throw error;
  });
  result.findings.sort((a, b) => (a.at ?? '').localeCompare(b.at ?? ''));
  return result;
}
