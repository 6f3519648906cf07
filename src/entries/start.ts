// What bin/tsbug.js runs.
import { loadCompiled } from '../support/compiled-bundle';
import type * as Cli from './cli';

export function main(args: string[]): Promise<number> {
  const { exports, keep } = loadCompiled<typeof Cli>('cli');
  return exports.main(args, keep);
}
