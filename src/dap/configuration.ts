// The fields of a launch configuration. They mean what they do for vscode-js-debug.
import { existsSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { parseEnv } from 'node:util';
import * as z from 'zod/mini';
import { parseWords } from '../commands';
import { AttachLauncher, type CommandOptions, type EnvChanges, type FileOptions } from '../launch';
import { findCommand } from '../support/platform/commands';
import { UserError } from '../support/errors';
import { readTextFile } from '../support/files/text-file';
import { maybe } from './handler';

const LARGEST_ENV_FILE = 2 ** 20;
const DEFAULT_PORT = 9229;

const text = z.string().check(z.regex(/^[^\0]*$/, 'The system takes no null character here'));
const word = z.pipe(
  z.pipe(z.union([z.string(), z.number(), z.boolean()], 'Expected a string'), z.transform(String)),
  text,
);
const words = z.optional(z.union([z.pipe(text, z.transform(parseWords)), z.array(word)], 'Expected a list of strings'));
const COMMON = {
  cwd: z.optional(text),
  stopOnEntry: maybe.flag,
  skipFiles: z.optional(z.array(z.string())),
  failures: maybe.flag,
  record: maybe.flag,
};

export const LAUNCH = {
  ...COMMON,
  program: z.optional(text),
  args: words,
  env: z.optional(z.record(z.string(), z.nullable(word))),
  envFile: z.optional(text),
  runtimeExecutable: z.optional(text),
  runtimeArgs: words,
  console: z.optional(z.enum(['internalConsole', 'integratedTerminal', 'externalTerminal'])),
  noDebug: maybe.flag,
};

export const ATTACH = { ...COMMON, processId: z.optional(word), port: z.optional(word), address: maybe.text };

export type Common = z.infer<z.ZodMiniObject<typeof COMMON>>;
export type LaunchFields = z.infer<z.ZodMiniObject<typeof LAUNCH>>;
export type AttachFields = z.infer<z.ZodMiniObject<typeof ATTACH>>;

/** Fields of js-debug's that would change what is run, or where its files are. */
export const UNSUPPORTED = ['runtimeVersion', 'remoteRoot', 'sourceMapPathOverrides', 'attachSimplePort'];

/** `program` alone is run as `tsbug FILE` runs it. Anything else is the command that it spells. */
export function whatToRun(fields: LaunchFields): FileOptions | CommandOptions {
  const { program, args = [], runtimeExecutable, runtimeArgs = [] } = fields;
  const isPlain = (!runtimeExecutable || runtimeExecutable === 'node') && runtimeArgs.length === 0;
  if (isPlain && !program) throw new UserError('The configuration needs a "program", or a "runtimeExecutable" to run.');
  if (isPlain && program)
    return { file: program, args, nodeArgs: [], requires: [], node: runtimeExecutable || undefined };
  const name = runtimeExecutable || process.execPath;
  const installed = resolve('node_modules/.bin', name);
  const command = name === basename(name) && existsSync(installed) ? installed : name;
  // An editor's terminal may have a PATH of its own.
  if ((fields.console ?? 'internalConsole') === 'internalConsole') findCommand(command);
  return { command, args: [...runtimeArgs, ...(program ? [resolve(program)] : []), ...args] };
}

export function envChangesOf({ env, envFile }: LaunchFields): EnvChanges {
  const fromFile = envFile ? (parseEnv(readTextFile(resolve(envFile), LARGEST_ENV_FILE)) as EnvChanges) : {};
  return { ...fromFile, ...env };
}

export function attacherFor(fields: AttachFields, warn: (text: string) => void): AttachLauncher {
  const { processId, port = DEFAULT_PORT, address = '127.0.0.1', stopOnEntry = false } = fields;
  const host = /^[\da-f:]*:[\da-f:]*$/i.test(address) ? `[${address}]` : address;
  return new AttachLauncher([processId ? `pid:${processId}` : `${host}:${port}`], stopOnEntry, warn);
}
