// What bin/tsbug.js runs.
import { serverFor } from '../cli/servers';
import { loadCompiled } from '../support/compiled-bundle';
import type * as Cli from './cli';
import type * as Dap from './dap';
import type * as Mcp from './mcp';

export async function main(args: string[]): Promise<number> {
  const server = serverFor(args);
  if (server === undefined) {
    const { exports, keep } = loadCompiled<typeof Cli>('cli');
    return exports.main(args, keep);
  }
  const { exports, keep } = loadCompiled<typeof Dap | typeof Mcp>(server);
  await exports.serve();
  keep();
  return 0;
}
