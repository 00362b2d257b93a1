import { sentences, type Message } from '@muster/i18n';
import { msg } from '@muster/i18n/macro';
import type { Sql } from '../database/index.ts';
import { BEFORE_ALL, hashOfLink, readHead, type ChainedLog, type Link, type Point } from './log.ts';
import { instantOf, type Batch, type Problem, type Stage } from './stages.ts';

const BATCH = 5000;

export interface LogFinding {
  problem: Problem;
  record: 'entry';
  /** The table, and the position of the first entry. */
  key: string;
  at: string | null;
  message: Message;
}

interface Fault {
  position: bigint;
  problem: Problem;
  at?: Date | null;
}

function finding(log: ChainedLog, key: unknown, problem: Problem, message: Message): LogFinding {
  return { problem, record: 'entry', key: `${log.name}/${String(key)}`, at: null, message };
}

function describeEntry(problem: Problem, position: string, log: Message, time: string): Message {
  return {
    changed: msg`Entry ${position} of ${log}${time} was changed.`,
    removed: msg`Entry ${position} of ${log}${time} was removed.`,
    inserted: msg`Entry ${position} of ${log}${time} was inserted.`,
    'changed or inserted': msg`Entry ${position} of ${log}${time} was changed or inserted.`,
  }[problem];
}

/** One finding for each problem, so that an emptied log does not give a million. */
function summarise(log: ChainedLog, faults: Fault[]): LogFinding[] {
  return [...new Set(faults.map(({ problem }) => problem))].flatMap((problem) => {
    const [first, ...others] = faults.filter((fault) => fault.problem === problem);
    if (!first) return [];
    const at = instantOf(first.at);
    const last = String(others.at(-1)?.position);
    const message = sentences(
      describeEntry(problem, String(first.position), log.title, at ? ` (${at})` : ''),
      others.length > 0 && msg`So were ${{ count: String(others.length) }} more, up to ${last}.`,
    );
    return { ...finding(log, first.position, problem, message), at };
  });
}

/** Every entry matches its MAC. */
async function checkEntries(tx: Sql, log: ChainedLog, from: string): Promise<Batch<LogFinding>> {
  const rows = await tx.query<{ position: bigint; at: Date; mac: string | null }>(
    `SELECT e.position, ${log.columns},
       (SELECT mac FROM log_links WHERE log = $1 AND position = e.position)
     FROM ${log.name} e WHERE e.position >= $2::bigint ORDER BY e.position LIMIT ${BATCH + 1}`,
    [log.name, from],
  );
  const entries = rows.slice(0, BATCH);
  const faults = entries
    .filter((entry) => log.macOf(entry) !== entry.mac)
    .map(({ position, at, mac }): Fault => ({
      position,
      at,
      problem: mac ? 'changed' : 'inserted',
    }));
  const last = rows[BATCH]?.position.toString() ?? null;
  return { checked: entries.length, findings: summarise(log, faults), last };
}

const isStored = (log: ChainedLog): string =>
  `EXISTS (SELECT FROM ${log.name} WHERE position = l.position OFFSET 0)`;

/** The links lead from the head's start to its end, and each has its entry. */
async function checkLinks(tx: Sql, log: ChainedLog, from: string): Promise<Batch<LogFinding>> {
  const head = await readHead(tx, log);
  if (typeof head === 'string') {
    const message =
      head === 'changed'
        ? msg`The head of the chain of ${{ log: log.title }} was changed.`
        : msg`The head of the chain of ${{ log: log.title }} was removed.`;
    return { checked: 0, findings: [finding(log, 'head', head, message)], last: null };
  }
  const links = await tx.query<Link & { isStored: boolean }>(
    `SELECT seq, hash, position, mac, ${isStored(log)} AS "isStored" FROM log_links l
     WHERE log = $1 AND seq >= $2::bigint ORDER BY seq LIMIT ${BATCH}`,
    [log.name, from],
  );
  const last = links[BATCH - 1]?.seq.toString() ?? null;
  const faults: Fault[] = [];
  const gaps: LogFinding[] = [];
  const noteGap = (seq: bigint): void => {
    const message = msg`Link ${{ number: String(seq) }} of the chain of ${{ log: log.title }} was removed.`;
    gaps.push(finding(log, `link/${seq}`, 'removed', message));
  };

  // A batch begins with the last link of the one before, unless retention has deleted it meanwhile.
  let previous: Point = (String(links[0]?.seq) === from && links.shift()) || head.start;
  for (const link of links) {
    const { seq, position } = link;
    if (seq <= head.start.seq || seq > head.end.seq) {
      faults.push({ position, problem: 'inserted' });
      continue;
    }
    if (!link.isStored) faults.push({ position, problem: 'removed' });
    if (seq > previous.seq + 1n) noteGap(previous.seq + 1n);
    else if (hashOfLink(log, previous.hash, link) !== link.hash) {
      faults.push({ position, problem: 'changed' });
    }
    previous = link;
  }
  if (last === null && previous.hash !== head.end.hash) noteGap(head.end.seq);
  return {
    checked: links.length,
    findings: [...summarise(log, faults), ...gaps.slice(0, 1)],
    last,
  };
}

/** The entries that still wait for their place in the chain are there. */
async function checkWaiting(tx: Sql, log: ChainedLog): Promise<Batch<LogFinding>> {
  const faults = await tx.query<Fault>(
    `SELECT position, 'removed' AS problem FROM log_links l
     WHERE log = $1 AND seq IS NULL AND NOT ${isStored(log)} ORDER BY seq, position LIMIT ${BATCH}`,
    [log.name],
  );
  return { checked: 0, findings: summarise(log, faults), last: null };
}

/** In this order, so that an entry which is linked during the check is not passed over. */
export function logStages(log: ChainedLog): Stage<LogFinding>[] {
  const stage = (name: string, check: typeof checkEntries): Stage<LogFinding> => ({
    name: `${log.name}.${name}`,
    check: (tx, after) => check(tx, log, after ?? String(BEFORE_ALL)),
  });
  return [
    { ...stage('entries', checkEntries), counts: log.name },
    stage('waiting', checkWaiting),
    stage('links', checkLinks),
  ];
}
