import assert from 'node:assert/strict';
import type { Project } from '../support/project';

const ARMED = 'p `armed ${__tsbug__.probes.checkpoints.armed.filter(Boolean).length}`';

/**
 * Runs one session twice: with `setUp` known before the file loads, and given at the first stop, when only V8's
 * breakpoints can carry it out. Both must print the same from there on. Gives that, and how many checkpoints were armed.
 */
export async function bothWays(project: Project, args: string[], setUp: string[], commands: string[]) {
  const session = async (early: string[], late: string[]) => {
    // The plain `p` needs a stop, so all that follows it waits for the first one.
    const script = ['set noautolist', ...early, 'p 0', ...late, ARMED, ...commands];
    const options = script.flatMap((command) => ['-e', command]);
    const { stdout, stderr, status } = project.transcript(await project.tsbug([...options, '--batch', ...args]));
    const [, armed, rest] = /'armed (\d+)'\n([^]*)/.exec(stdout) ?? assert.fail(stdout + stderr);
    return { armed: Number(armed), outcome: { stdout: rest, stderr, status } };
  };
  const [compiled, evaluated] = await Promise.all([session(setUp, []), session([], setUp)]);
  assert.equal(evaluated.armed, 0);
  assert.equal(compiled.outcome.stdout, evaluated.outcome.stdout);
  assert.deepEqual(compiled.outcome, evaluated.outcome);
  return { ...compiled.outcome, armed: compiled.armed };
}
