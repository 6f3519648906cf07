import { mkdtempSync, writeFileSync } from 'node:fs';
import type { Profiler, Runtime, Session } from 'node:inspector';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isMainThread, threadId } from 'node:worker_threads';
import { openInspector } from '../../support/inspector-session';
import { callTreeOf } from './call-tree';
import { flameGraph } from './svg';

/** Starts to profile this thread. The function that it returns stops, and writes the files. */
export function record(toSource: (frames: Runtime.CallFrame[]) => Runtime.CallFrame[]): () => void {
  const session = openInspector();
  session.post('Profiler.enable');
  session.post('Profiler.start');
  return () => {
    const profile = stop(session);
    const frames = toSource(profile.nodes.map(({ callFrame }) => callFrame));
    profile.nodes.forEach((node, index) => {
      const callFrame = frames[index] ?? node.callFrame;
      // These count by the lines of the compiled code.
      if (callFrame.lineNumber !== node.callFrame.lineNumber) delete node.positionTicks;
      node.callFrame = callFrame;
    });
    const folder = mkdtempSync(join(tmpdir(), 'tsbug-flame-'));
    const title = `${basename(process.argv[1] ?? 'node')}${isMainThread ? '' : `, worker ${threadId}`}`;
    writeFileSync(join(folder, 'flame.cpuprofile'), JSON.stringify(profile));
    writeFileSync(join(folder, 'flame.svg'), flameGraph(callTreeOf(profile), title));
    console.error('%s', `Flame graph dumped to ${pathToFileURL(join(folder, 'flame.svg')).href}`);
  };
}

function stop(session: Session): Profiler.Profile {
  let outcome: Profiler.Profile | Error = new Error('the profiler did not answer');
  // A session on the same thread answers before `post` returns.
  session.post('Profiler.stop', (error, reply) => (outcome = error ?? reply.profile));
  session.disconnect();
  if (outcome instanceof Error) throw outcome;
  return outcome;
}
