import type { WorkerOptions } from 'node:worker_threads';
import { FOLLOW_VARIABLE, LAUNCH_VARIABLE } from '../../protocol';
import { bundlePath } from '../../support/bundles';
import { ownList } from '../../support/program-realm';
import { nodeInternal } from '../node/node-internals';
import { followedCommand } from './followed-command';
import { followingEnv } from './following';

interface SpawnOptions {
  args?: string[];
  envPairs?: string[];
  cwd?: string | null;
}

interface ChildProcessInternals {
  ChildProcess: { prototype: { spawn: unknown } };
  spawnSync: unknown;
}

/**
 * Gets the preload into the processes and workers that a thread starts, and leaves its own environment as it is.
 */
export class Offspring {
  /** Where the debugger takes reports. */
  socket = '';

  followAt(socket: string): void {
    this.socket = socket;
  }

  /** Node's function that starts a child, in one of its two ways. */
  starter(way: 'spawn' | 'spawnSync'): unknown {
    const { ChildProcess, spawnSync } = nodeInternal<ChildProcessInternals>('internal/child_process');
    return way === 'spawn' ? ChildProcess.prototype.spawn : spawnSync;
  }

  /** The debugger has Node's functions pass their options through here. */
  processOptions(options: SpawnOptions): SpawnOptions {
    const env = options.envPairs ? Object.fromEntries(options.envPairs.map(splitPair)) : process.env;
    const isAnotherDebuggers = FOLLOW_VARIABLE in env || LAUNCH_VARIABLE in env;
    const line = ownList(options.args ?? []);
    const followed = isAnotherDebuggers ? undefined : followedCommand(line, env, this.socket, options.cwd ?? '');
    if (!followed) return options;
    const envPairs = Object.entries(followed.env).map(([name, value]) => `${name}=${value}`);
    const args = followed.line === line ? options.args : followed.line;
    return Object.assign(Object.create(null) as SpawnOptions, options, { args, envPairs });
  }

  /** A breakpoint cannot do this: V8 spoils `this` when it evaluates in a constructor before `super()`. */
  hookWorkers(isWanted: () => boolean): void {
    const exported = process.getBuiltinModule('node:worker_threads');
    exported.Worker = exported.Worker.prototype.constructor = new Proxy(exported.Worker, {
      construct: (target, [file, options]: [unknown, WorkerOptions?], newTarget) =>
        Reflect.construct(target, [file, isWanted() ? this.workerOptions(options) : options], newTarget) as object,
    });
  }

  /** With either of these options, a worker does not inherit the preload. */
  private workerOptions(options: WorkerOptions | undefined): WorkerOptions | undefined {
    const { execArgv, env } = options ?? {};
    if (Array.isArray(execArgv)) return { ...options, execArgv: ['--require', bundlePath('preload'), ...execArgv] };
    if (typeof env !== 'object' || env === null) return options;
    return { ...options, env: followingEnv(env, this.socket) };
  }
}

function splitPair(pair: string): [string, string] {
  const cut = pair.indexOf('=', 1);
  return [pair.slice(0, cut), pair.slice(cut + 1)];
}
