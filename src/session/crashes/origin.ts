import { contains, pathTo } from '../../sources';
import type { Evaluation } from '../evaluate/evaluation';
import { SessionError } from '../model/session-error';
import type { Stop } from '../model/stop';
import type { Frame } from '../v8/frame';
import { type Scene, viewOfThrow } from './post-mortem';

/** A look at the first throw of the error that `code` gives. The program stays where it is. */
export async function originStop(from: Stop, code: string, evaluation: Evaluation, scene: Scene): Promise<Stop> {
  const { thread } = scene;
  const result = await evaluation.one(code, 'truth', true);
  if (result.kind === 'failed') throw new SessionError(result.problem);
  const { thrown, ...view } = await viewOfThrow(scene, await thread.agent.call('agent.examineLastResult'));
  if (!view.frame) {
    if (!from.origin) await thread.agent.call('agent.leaveOrigin');
    throw new SessionError({ code: 'no-origin', name: code });
  }
  return { kind: 'stop', reason: 'origin', thread, ...view, origin: thrown, live: from.live ?? from };
}

/** `$error`, unless the stop has none of its own and the frame is in a `catch` block. */
export function errorAt(stop: Stop, frame: Frame | undefined): string {
  const hasOwn = (stop.crash ?? stop.failure ?? stop.caught ?? stop.origin) !== undefined;
  const origin = hasOwn ? undefined : frame?.at?.code.originOf(frame.at.offset);
  if (!origin) return '$error';
  const names = pathTo(origin.file.syntax().program, origin.offset).flatMap((node) =>
    node.type === 'CatchClause' && node.param?.type === 'Identifier' && contains(node.body, origin.offset)
      ? node.param.name
      : [],
  );
  return names.at(-1) ?? '$error';
}
