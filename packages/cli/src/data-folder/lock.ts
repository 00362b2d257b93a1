import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { chmod, mkdir, mkdtemp, readdir, rm, symlink } from 'node:fs/promises';
import { connect, createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { explainFileError, Failure, systemCode } from '../failure.ts';
import { answers } from '../sockets.ts';

/** A socket's whole path must fit in 104 bytes, and ours add up to 26 to their folder's. */
const MAX_SOCKET_FOLDER_BYTES = 76;

export interface FolderLock {
  /** A folder for sockets that only this user can enter. */
  socketDir: string;
  release(): Promise<void>;
}

/** The folder of sockets, by way of a link where its own path is too long. */
async function reachSocketDir(dataDir: string): Promise<FolderLock> {
  const socketDir = join(dataDir, 'run');
  if (Buffer.byteLength(socketDir) <= MAX_SOCKET_FOLDER_BYTES) {
    return { socketDir, release: async () => {} };
  }
  const shortcut = await mkdtemp('/tmp/muster-');
  await symlink(socketDir, join(shortcut, 'run'));
  return {
    socketDir: join(shortcut, 'run'),
    release: () => rm(shortcut, { recursive: true, force: true }),
  };
}

async function claimsIn(socketDir: string): Promise<string[]> {
  const names = await readdir(socketDir);
  return names.filter((name) => name.endsWith('.lock')).map((name) => join(socketDir, name));
}

/**
 * Claims the data folder for this process, creating it if need be.
 *
 * A claim is a socket that answers, so it ends with its process however that ends. Each contender
 * listens first and then looks for others, so two that start together cannot both win.
 */
export async function lockDataFolder(
  dataDir: string,
  onConnection = (socket: Socket): unknown => socket.destroy(),
): Promise<FolderLock> {
  const claim = createServer(onConnection);
  let reached: FolderLock | undefined;
  const release = async (): Promise<void> => {
    claim.close();
    await reached?.release();
  };

  try {
    await mkdir(join(dataDir, 'run'), { recursive: true, mode: 0o700 });
    await chmod(join(dataDir, 'run'), 0o700);
    const { socketDir } = (reached = await reachSocketDir(dataDir));

    const own = join(socketDir, `${randomBytes(6).toString('hex')}.lock`);
    await once(claim.listen(own), 'listening');
    for (const path of await claimsIn(socketDir)) {
      if (path === own) continue;
      if (await answers({ path })) {
        throw new Failure(
          `Muster is already running on ${dataDir}. Stop it, or set MUSTER_DATA_DIR to another folder.`,
        );
      }
      await rm(path, { force: true });
    }
    for (const name of await readdir(socketDir)) {
      // Left by a launcher that was killed during a backup.
      if (name.startsWith('snapshot-')) await rm(join(socketDir, name), { recursive: true });
    }
    return { socketDir, release };
  } catch (error) {
    await release();
    if (error instanceof Failure) throw error;
    if (systemCode(error) === 'ENOSPC') throw explainFileError(dataDir, error);
    throw new Failure(
      `Cannot use ${dataDir} as the data folder (${systemCode(error)}). Set MUSTER_DATA_DIR to a folder that you can write to.`,
    );
  }
}

/** A connection to the process that has claimed the folder, if one has. */
export async function connectToHolder(dataDir: string): Promise<Socket | undefined> {
  if (!existsSync(join(dataDir, 'run'))) return undefined;
  const { socketDir, release } = await reachSocketDir(dataDir);
  try {
    for (const path of await claimsIn(socketDir)) {
      if (!(await answers({ path }))) continue;
      const socket = connect(path);
      await once(socket, 'connect');
      return socket;
    }
    return undefined;
  } finally {
    await release();
  }
}
