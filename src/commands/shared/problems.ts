// The prompt's words for each problem that the session reports.
import type { PlainCode, WaitObstacle } from '../../protocol';
import { type Problem, SessionError } from '../../session';
import { messageOf, UserError } from '../../support/errors';

const TO_PRESENT = '"step reset" returns to the present.';

const PLAIN: Record<PlainCode, string> = {
  'not-stopped': 'The program is not stopped.',
  'not-started': 'The program has not been started.',
  'stale-handle': 'That belongs to a stop that is over.',
  'thread-ended': 'The thread has ended.',
  'no-current-file': 'There is no current file. Name one, as in FILE:LINE.',
  'debugged-already': 'Another tsbug is debugging this program already.',
  cancelled: 'The evaluation was cancelled.',
  'no-peek': 'This was not evaluated: it has no value here, or getting one might change the program.',
  'not-expression': 'The new value must be one expression.',
  'others-run':
    "The program's other tasks run while the prompt waits. Their stops come after this one. Ctrl-C cancels.",
  'wait-cancelled': 'The wait was cancelled. What it has started goes on.',
  'wait-drained': 'The promise cannot settle: nothing is left to run but calls that are stopped.',
  'wait-interrupted': 'The wait has ended early, as the program has stopped for another reason.',
  'debug-not-here':
    'V8 cannot debug an expression at a throw, at a return, or in a look at the past. Step once, and try again.',
  'debug-late': 'The expression could not be started, as the program did not get the request in time. Try again.',
  'finally-skipped': 'A finally block of the dropped call has not run.',
  'reload-too-late': 'Nothing can be reloaded after a crash. "restart" runs the new code.',
  'step-outside': 'The step has left your code, and ends when any of that runs again. Ctrl-C gives a prompt now.',
  'step-in-loop': 'A loop on one line is a single step, and this one is still running. Ctrl-C stops inside it.',
  'slow-condition':
    'A condition that was set after its file had loaded is slowing the program. "restart" makes it fast.',
  'vitest-maps': 'This Vitest keeps its source maps where tsbug cannot find them. Run "tsbug -- vitest" to get them.',
  'timers-unreachable':
    "Time at the prompt counts against time-outs, as tsbug cannot reach this program's timers. Raise the time-outs.",
  'not-returning': 'return works inside breakpoint(), or after "finish 0".',
  'return-unseen': 'V8 cannot replace a return that leaves through finally or for…of.',
  'return-of-suspended': 'V8 cannot replace the return value of an async function or a generator.',
  'return-not-passed': 'The value could not be passed to V8.',
  'return-pending': 'The promise is pending, so there is no value to return.',
  'not-recording': 'Nothing has been recorded. Use "record on" before the lines run, or before "restart".',
  'oldest-line': 'This is the oldest line of the record.',
  'no-earlier-line': 'No earlier line has been recorded.',
  'code-unloaded': 'The code of that line is no longer loaded.',
  'assign-in-replay': `Nothing can be assigned in a replay. ${TO_PRESENT}`,
  'await-in-replay': 'Nothing can be awaited or imported in a replay.',
  'watch-in-replay': `Nothing can be watched in a replay. ${TO_PRESENT}`,
  'watch-before-super': 'Nothing can be watched before super() has run.',
  'watch-in-async-caller': 'Nothing can be watched in an async caller.',
  'watch-in-skipped-code': 'A local of skipped code cannot be watched. Take its package out of the skip setting.',
  'watch-cannot-follow': 'This call cannot be followed from here. Step once, and try again.',
  'watch-not-expression': 'Only one expression can be watched.',
  'watch-has-effect': 'A watch is read at every line, so it must not assign, delete or await.',
  'watch-always-new':
    'That gives a new value each time, and objects compare by identity. Watch a property, or JSON.stringify(...).',
};

const UNASSIGNABLE = {
  'not-kept': 'it is not initialised, or V8 does not keep it here',
  'before-super': 'V8 cannot do that before super() has run',
  'frame-ended': 'its frame has ended',
  'top-level': 'V8 can do that only at a stop in its file',
  nested: 'the expression of "debug" has a copy of it',
};

const NO_REDO = {
  'not-running': 'redo needs a call that is on the stack. Select one with "frame".',
  'top-level': 'The top level of a file cannot run again. "restart" runs the program again.',
  async: 'V8 cannot run a call of an async function or a generator again. Try "debug" with a new call, or "restart".',
  interrupt: 'V8 cannot run a call again straight after "debug" or Ctrl-C. Step once, and try again.',
  above:
    'V8 cannot run this call again, as an async function, a generator or native code is running inside it. "finish" that first.',
};

const NO_RELOAD = {
  'top-level':
    'it has changed outside its functions, in code that has run already. An import that is no longer used, or newly used, counts too. "restart" runs it',
  tool: 'a test runner or a bundler has compiled it, and not Node\'s loader. Use that tool\'s watch mode, or "restart"',
  remote: 'the program runs on another machine',
};

export const NO_WAIT: Record<WaitObstacle, string> = {
  sync: 'A synchronous function cannot wait: stop in an async one.',
  'sync-module': 'A top level with no await of its own cannot wait: stop in an async function.',
  'no-gates': 'To wait in a file that tsbug did not load, stop with "await byebug()".',
  'mid-line':
    'A call can wait only before a statement that starts its line and stands in a block, and not at the test of a loop: try after "next".',
  over: 'The code of this stop no longer runs, so it cannot wait.',
  nested: 'Nothing can wait inside "debug".',
  'other-frame': 'Input that waits can assign only in the innermost frame.',
};

export function describeProblem(problem: Problem, shown = (path: string): string => path): string {
  switch (problem.code) {
    case 'thrown':
      return problem.text;
    case 'syntax':
    case 'invalid':
    case 'launch':
    case 'failed-to-start':
    case 'lost-value':
      return problem.message;
    case 'internal':
      return `Internal error: ${(process.env.TSBUG_STACKS && problem.stack) || problem.message}`;
    case 'pending':
      return 'The promise is pending.';
    case 'caller-goes-on':
      return `The caller at ${shown(problem.path)}:${problem.line} does not await this call, and so goes on earlier than it would have.`;
    case 'stop-held':
      return `Another call has stopped at ${shown(problem.path)}:${problem.line}, and waits for its turn. If the promise needs that call, press Ctrl-C.`;
    case 'stop-passed':
      return `Another task has passed a stop at ${shown(problem.path)}:${problem.line}, where it cannot wait. "continue" shows it as it was.`;
    case 'stops-dropped':
      return `Only the first ${problem.most} of the stops that were passed during a wait are kept.`;
    case 'read-beforehand':
      return `Here ${problem.name} keeps its value from before the input began. Print it on its own to see what a call has made of it.`;
    case 'no-top-level':
      return `The variables of ${shown(problem.path)} are out of reach: it has not loaded, or none of its functions is alive. Try require() or import().`;
    case 'no-redo':
      return NO_REDO[problem.cause];
    case 'arguments-changed':
      return `The function assigns to ${problem.names.join(', ')}, and the first value was not kept. The call starts with the latest one.`;
    case 'not-reloadable':
      return `${shown(problem.path)} was not reloaded: ${NO_RELOAD[problem.cause]}.`;
    case 'not-compiled':
      return `${shown(problem.path)} was not reloaded: ${problem.message.replace(/^Transform failed with \d+ errors?:\s*/, '')}`;
    case 'other-variables':
      return `${shown(problem.path)} was not reloaded: ${problem.name} now differs in its use of the outer ${problem.variable}, which V8 cannot follow. "restart" runs it.`;
    case 'other-shape':
      return `${shown(problem.path)} was not reloaded: V8 cannot give the arrow ${problem.name} braces that it did not have, or change its only parameter. "restart" runs it.`;
    case 'long-line':
      return `${shown(problem.path)} was not reloaded: ${problem.name} starts or ends on a line that is too long for V8 to follow an edit. "restart" runs it.`;
    case 'edit-refused':
      return `${shown(problem.path)} was not reloaded: V8 has refused the edit (${problem.status}). "restart" runs it.`;
    case 'no-such':
      return `There is no ${problem.noun} ${problem.id}.`;
    case 'no-thread':
      return `There is no thread ${problem.id}. "thread list" shows them.`;
    case 'thread-gone':
      return `Thread ${problem.id} has ended.`;
    case 'thread-blocked':
      return `Thread ${problem.id} does not answer, as inside a blocking call.`;
    case 'ended-waiting':
      return `${problem.label} ended while it waited at a stop.`;
    case 'ambiguous-location':
      return `${problem.name} is ambiguous.`;
    case 'no-file':
      return `There is no file ${problem.name}.`;
    case 'no-function':
      return `There is no function ${problem.name} in ${problem.path}.`;
    case 'past-end':
      return `There ${problem.lineCount === 1 ? 'is only 1 line' : `are only ${problem.lineCount} lines`} in ${problem.path}.`;
    case 'no-code':
      return `There is no code ${problem.name ? `in ${problem.name}` : `at or after line ${problem.line} of ${shown(problem.path)}`}.`;
    case 'no-code-runs':
      return `Breakpoint ${problem.id} cannot stop in ${problem.path}: no code runs there.`;
    case 'inherited-method':
      return `Breakpoint ${problem.id} stays pending: its class in ${problem.path} has no such method of its own. Try ${problem.inherited}.`;
    case 'not-top-level':
      return `${problem.name} names no variable at the top level of ${shown(problem.path)}.`;
    case 'local-tracevar':
      return `${problem.name} is a local here. Use "watch ${problem.name}".`;
    case 'watch-dropped':
      return `V8 does not keep ${problem.name} for this function. Go up to the frame that declares it.`;
    case 'not-recorded':
      return `${problem.name} has its value from the present, and was not recorded.`;
    case 'cannot-assign':
      return `${problem.name} cannot be assigned: ${UNASSIGNABLE[problem.cause]}.`;
    case 'not-assigned':
      return `${problem.names.join(', ')} was not changed: V8 cannot assign in this optimised frame. Step in it once, and try again.`;
    case 'copied-variable':
      return `This code was compiled before the debugger came, and V8 may go on with a copy of the old ${problem.name}. The tsbug command has no such limit.`;
    case 'no-map':
      return `${problem.path} is shown as JavaScript: ${problem.cause}.`;
    case 'invalid-map':
      return `The source map of ${problem.path} is not valid, so lines may be wrong: ${problem.cause}.`;
    case 'stale-build':
      return `${problem.path} is newer than ${problem.builtPath}, which was compiled from it. Build again, or lines may not match.`;
    case 'other-text':
      return `${problem.path} is shown as it runs, not as it is on disk: ${whyOtherText(problem)}`;
    case 'no-keepvars':
      return `keepvars cannot be applied: ${problem.cause.replace(/\.$/, '')}. A closure may not show the outer variables that it does not use.`;
    case 'v8-flags':
      return `V8 did not take ${problem.flags.join(', ')}. Code that has run often may show wrong values or miss a stop; starting Node with --max-opt=0 prevents that.`;
    case 'no-origin':
      return `${problem.name} has no origin in your code: it was not seen thrown there, and has no stack that leads there.`;
    case 'unknown-failures':
      return `tsbug cannot tell when a test of this ${problem.runner} fails. "catch all" stops at every throw instead.`;
    case 'old-node':
      return `The program runs on Node ${problem.version}, and tsbug needs 20.19 or later.`;
    case 'cannot-debug':
      return `Cannot debug ${problem.label}: ${problem.cause}`;
    default:
      return PLAIN[problem.code];
  }
}

function whyOtherText({ isMapped, mayBeEdited }: Extract<Problem, { code: 'other-text' }>): string {
  if (isMapped) return 'its source map holds another text, so the build is older or one of its steps made no map.';
  const edited = mayBeEdited ? 'it was edited after it had loaded, or ' : '';
  return `${edited}its loader changed it and gave no source map. Line numbers may differ; turn on the loader's maps.`;
}

/** What a failed command says. */
export function describeError(
  error: unknown,
  { shown, withStack }: { shown: (path: string) => string; withStack: boolean },
): string {
  if (error instanceof UserError) return error.message;
  const stack = error instanceof Error ? error.stack : undefined;
  const problem: Problem =
    error instanceof SessionError ? error.problem : { code: 'internal', message: messageOf(error), stack };
  const lines = (withStack && problem.code === 'thrown' && problem.stack?.split('\n')) || [];
  const frames = lines.filter((line) => /^\s+at /.test(line));
  // The frames from the evaluation outwards are the debugger's.
  const own = frames.slice(
    0,
    Math.max(
      1,
      frames.findIndex((line) => line.includes('eval at ')),
    ),
  );
  return [describeProblem(problem, shown), ...own].join('\n');
}
