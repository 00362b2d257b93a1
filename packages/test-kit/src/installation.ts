import { spawn } from 'node:child_process';
import type { ChildProcess } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { environmentSchema } from '@muster/service-kit/config';
import type { Environment } from '@muster/service-kit/config';
import { createTestDatabase } from './databases.ts';
import { folderMailbox, smtpMailbox } from './mailbox.ts';
import type { Mailbox } from './mailbox.ts';
import { copyEmptyDatabases } from './pglite-template.ts';
import { freePorts } from './ports.ts';
import { testServers } from './servers.ts';
import { deleteKeys } from './surroundings.ts';

const BUILT_COMMAND = fileURLToPath(new URL('../../cli/dist/main.js', import.meta.url));

/** Optimising PGlite's WebAssembly takes longer than a test's command runs. */
const BASELINE_WASM = ['--no-wasm-dynamic-tiering', '--no-wasm-tier-up'];

export interface Outcome {
  status: number | null;
  stdout: string;
  stderr: string;
}

export interface Running {
  process: ChildProcess;
  /** What it has written so far. */
  output: Omit<Outcome, 'status'>;
  ended: Promise<Outcome>;
  stop(signal?: NodeJS.Signals): Promise<Outcome>;
}

/** The built `muster` command with settings of its own: a folder, ports and perhaps servers. */
export interface Installation {
  /** The working folder of every command. The data folder is inside it. */
  folder: string;
  env: Environment;
  urls: Record<'portal' | 'idp' | 'attendance', string>;
  mailbox: Mailbox;
  spawn(args: string[], env?: Environment): Running;
  run(args: string[], env?: Environment): Promise<Outcome>;
  /** Runs `muster start`, and resolves once it says that it is ready. */
  start(args?: string[], env?: Environment): Promise<Running>;
  /** Stops what is still running, and deletes the data. */
  dispose(): Promise<void>;
}

export interface InstallationOptions {
  env?: Environment;
  /** Uses the embedded parts even in a run that has test servers. */
  embedded?: boolean;
  /** Copies empty embedded databases in, for a test that is not about their creation. */
  fromTemplate?: boolean;
  /** The path of another copy of the command. */
  command?: string;
}

/** The environment of this run, less any setting of a Muster that the developer may have. */
export function cleanEnvironment(): Environment {
  const isSetting = (name: string): boolean =>
    name in environmentSchema.shape || name === 'NODE_ENV';
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !isSetting(name)));
}

function watch(child: ChildProcess): Running {
  const output = { stdout: '', stderr: '' };
  child.stdout?.setEncoding('utf8').on('data', (text: string) => (output.stdout += text));
  child.stderr?.setEncoding('utf8').on('data', (text: string) => (output.stderr += text));
  const ended = new Promise<Outcome>((resolve, reject) => {
    child.on('error', reject).on('close', (status) => resolve({ status, ...output }));
  });
  return {
    process: child,
    output,
    ended,
    stop(signal = 'SIGINT') {
      child.kill(signal);
      return ended;
    },
  };
}

function untilReady(running: Running): Promise<Running> {
  return new Promise((resolve, reject) => {
    const look = (): void => {
      if (!running.output.stdout.includes('Muster is ready')) return;
      running.process.stdout?.off('data', look);
      resolve(running);
    };
    running.process.stdout?.on('data', look);
    running.ended.then(({ stdout, stderr }) => {
      reject(new Error(`Muster did not start.\n${stdout}${stderr}`));
    }, reject);
  });
}

export async function createInstallation({
  env: overrides,
  embedded = false,
  fromTemplate = false,
  command = BUILT_COMMAND,
}: InstallationOptions = {}): Promise<Installation> {
  const servers = embedded ? undefined : testServers;
  const folder = await mkdtemp(join(tmpdir(), 'muster-test-'));
  const database = servers && (await createTestDatabase());
  const smtp = servers && (await smtpMailbox(await freePorts()));
  const port = await freePorts();
  const prefix = `muster-test-${randomUUID()}`;
  const env = {
    ...cleanEnvironment(),
    MUSTER_PORT: String(port),
    MUSTER_DATA_DIR: join(folder, '.muster'),
    DATABASE_URL: database?.url,
    REDIS_URL: servers?.redisUrl,
    MUSTER_REDIS_PREFIX: prefix,
    SMTP_URL: smtp?.url,
    ...overrides,
  };
  if (fromTemplate && !servers) await copyEmptyDatabases(env.MUSTER_DATA_DIR);

  const started: Running[] = [];
  const spawnCommand: Installation['spawn'] = (args, more) => {
    const options = { cwd: folder, env: { ...env, ...more } };
    const running = watch(spawn(process.execPath, [...BASELINE_WASM, command, ...args], options));
    started.push(running);
    return running;
  };

  return {
    folder,
    env,
    urls: {
      portal: `http://localhost:${port}`,
      idp: `http://localhost:${port + 1}`,
      attendance: `http://localhost:${port + 2}`,
    },
    mailbox: smtp ?? folderMailbox(join(env.MUSTER_DATA_DIR, 'mail')),
    spawn: spawnCommand,
    run: (args, more) => spawnCommand(args, more).ended,
    start: (args = [], more = {}) => untilReady(spawnCommand(['start', ...args], more)),
    async dispose() {
      await Promise.all(started.map((running) => running.stop()));
      await Promise.all([
        database?.drop(),
        smtp?.stop(),
        servers && deleteKeys(servers.redisUrl, prefix),
        rm(folder, { recursive: true, force: true }),
      ]);
    },
  };
}
