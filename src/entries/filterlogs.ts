import { follow } from '../filterlogs/follow';
import { HELP, type Options, parseOptions } from '../filterlogs/options';
import { ClosedPipe, Output } from '../filterlogs/output';
import { checkFile, filterFile, labelOf } from '../filterlogs/read';
import { UserError } from '../support/errors';
import { printable } from '../support/printable';
import { writeAll } from '../support/write-all';

const STDERR = 2;

/** Runs `tsbug filterlogs ARGS` and returns its exit status. */
export async function filterlogs(args: string[]): Promise<number> {
  try {
    const options = parseOptions(args, process.env);
    const output = new Output();
    if (options === 'help') output.write(Buffer.from(HELP));
    else await run(options, output);
    output.flush();
    return 0;
  } catch (error) {
    if (error instanceof ClosedPipe) return 0;
    if (!(error instanceof UserError)) throw error;
    writeAll(STDERR, `*** ${printable(error.message)}\n`);
    return 2;
  }
}

async function run(options: Options, output: Output): Promise<void> {
  const { files, follows } = options;
  const [stream] = files.filter((file) => !checkFile(file).isFile() || file === '-');
  if (follows && stream === undefined) await follow(files, options, output);
  // A pipe is followed anyway, but waiting on it would hold up the other files.
  if (follows && stream !== undefined && files.length > 1) {
    throw new UserError(`-f cannot follow ${labelOf(stream)} together with other files.`);
  }
  for (const file of files) await filterFile(file, options, output);
}
