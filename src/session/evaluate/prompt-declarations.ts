// Prompt variables live in the program, so another run or thread starts without them.
import { hasCall, parseInput, type Translation } from '../../sources';
import { remember } from '../../support/lazy';
import type { Plan } from '../model/plan';
import { callCode } from '../v8/agent-handle';
import type { Thread } from '../v8/thread';

const declaredIn = new WeakMap<Thread, Set<string>>();
const namesIn = (thread: Thread): Set<string> => remember(declaredIn, thread, () => new Set<string>());

/** With `code`, the variable can be made again elsewhere. */
export function noteDeclared(plan: Plan, thread: Thread, name: string, code?: string): void {
  plan.promptVariables.declared.set(name, code);
  namesIn(thread).add(name);
}

/** For an input that has run. */
export function noteDeclarations(plan: Plan, thread: Thread, input: string, job: Translation): void {
  if (job.declares.length === 0) return;
  // Running it again must do no more than declare.
  const isRepeatable = job.reads.length === 0 && !job.yields && !hasCall(parseInput(input).program);
  for (const name of job.declares) noteDeclared(plan, thread, name, isRepeatable ? job.statements : undefined);
}

/** Gives the thread the variables that were declared elsewhere. */
export async function redeclare(plan: Plan, thread: Thread): Promise<void> {
  const known = namesIn(thread);
  for (const [name, code] of plan.promptVariables.declared) {
    if (known.has(name)) continue;
    known.add(name);
    const stale = callCode('evaluator.forget', name);
    await thread.agent.evaluate(`try{${code ?? stale}}catch{${stale}};0`);
  }
}
