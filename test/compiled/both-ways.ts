import assert from 'node:assert/strict';
import type { Project } from '../support/project';

const ARMED = 'p `armed ${__tsbug__.probes.checkpoints.armed.filter(Boolean).length}`';

/**
 * Runs one session three times: with `setUp` known before the file loads, given at the first stop, and with no checkpoints,
 * when only V8's breakpoints can carry it out. All must print the same from there on. Gives that, and how many checkpoints
 * were armed in the first two.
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
  const [compiled, late, evaluated] = await Promise.all([
    session(setUp, []),
    session([], setUp),
    session(['set nocheckpoints'], setUp),
  ]);
  assert.equal(evaluated.armed, 0);
  for (const { outcome } of [compiled, late]) {
    assert.equal(outcome.stdout, evaluated.outcome.stdout);
    assert.deepEqual(outcome, evaluated.outcome);
  }
  return { ...compiled.outcome, armed: compiled.armed, armedLate: late.armed };
}
