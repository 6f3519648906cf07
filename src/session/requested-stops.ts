import type { Pause } from './pause';
import type { Plan } from './plan';
import { type Stop, stopAt } from './stop';

/** The stop that the program's own code asks for at a pause, if it asks for one. */
export async function requestedStop(pause: Pause, plan: Plan): Promise<Stop | undefined> {
  if (plan.ignoresStops || !(await isAtDebuggerStatement(pause))) return undefined;
  return stopInOwnFrame(pause, 'debugger', plan);
}

/** A stop in the top frame, even if that is in skipped code. Stepping then works in its package. */
export async function stopInOwnFrame(pause: Pause, reason: Stop['reason'], { skip }: Plan): Promise<Stop> {
  const { top } = pause;
  await top.load();
  skip.open(top.script?.path ?? '');
  skip.open(top.position.path);
  return stopAt(pause, reason, top);
}

async function isAtDebuggerStatement({ top, event }: Pause): Promise<boolean> {
  if (top.isReturning || (event.reason as string) === 'Break on start' || top.script?.url.startsWith('node:'))
    return false;
  const at = await top.load();
  return at !== undefined && /^debugger(?![\w$])/.test(at.code.text.slice(at.offset, at.offset + 9));
}
