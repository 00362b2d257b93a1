import { rm } from 'node:fs/promises';
import type { Config } from '../config.ts';
import { openControlChannel, type ControlChannel } from '../data-folder/control.ts';
import { snapshotDatabases } from '../data-folder/databases.ts';
import { lockDataFolder } from '../data-folder/lock.ts';
import { describeFailure, systemCode } from '../failure.ts';
import { runServices, type RunOptions } from './run-services.ts';

/** Holds the data folder and runs Muster until it is asked to stop, pausing for a restore. */
export async function launch(config: Config, options: RunOptions): Promise<void> {
  let run = new AbortController();
  let ready = false;
  let pausedBy: ControlChannel | undefined;
  options.signal.addEventListener('abort', () => run.abort());

  async function answer(caller: ControlChannel): Promise<void> {
    const request = await caller.hear();
    const free = ready && !run.signal.aborted;
    if (free && request === 'pause') {
      pausedBy = caller;
      return run.abort();
    }
    try {
      if (!free || request !== 'snapshot') return;
      const copy = snapshotDatabases(config.dataDir);
      caller.say(copy);
      await caller.hear();
      await rm(copy, { recursive: true, force: true });
    } catch (error) {
      if (systemCode(error) === 'ENOSPC') caller.say('full');
      console.error(describeFailure(error));
    } finally {
      caller.close();
    }
  }

  const lock = await lockDataFolder(config.dataDir, (socket) => answer(openControlChannel(socket)));
  try {
    let announce = options.onReady;
    while (!options.signal.aborted) {
      await runServices(config, lock.socketDir, {
        names: options.names,
        signal: run.signal,
        async onReady() {
          await announce();
          ready = true;
        },
      });
      const caller = pausedBy;
      if (!caller) return;
      [ready, pausedBy, run] = [false, undefined, new AbortController()];
      console.log('Muster is paused while another command changes its data.');
      caller.say('paused');
      await caller.hear();
      announce = async () => {
        console.log('Muster is running again.');
        caller.say('ready');
      };
    }
  } finally {
    await lock.release();
  }
}
