import { ownCodeHas } from '../sources/control-flow';
import type { Node } from '../sources/syntax';
import type { Remote } from './agent-handle';
import type { Frame } from './frame';

/** Runs in the program. V8 sees no side effect in chance or the time, so while they are away, asking for them throws. */
function withoutChanceAndTime(): () => void {
  const places: [object, string][] = [
    [Math, 'random'],
    [Date, 'now'],
    [globalThis, 'Date'],
  ];
  const saved = places.map(([holder, key]) => Object.getOwnPropertyDescriptor(holder, key) as PropertyDescriptor);
  // Reading the accessor is itself a side effect, so no `catch` in the program can hide it.
  for (const [holder, key] of places)
    Object.defineProperty(holder, key, { get: () => places.pop(), configurable: true });
  const all = [...places];
  return () =>
    all.forEach(([holder, key], index) => Object.defineProperty(holder, key, saved[index] as PropertyDescriptor));
}

/** The value of a return that V8 will not show, if working it out early can neither change nor differ from anything. */
export async function foreseeReturn(frame: Frame, statement: Node | undefined): Promise<Remote | undefined> {
  const { at, thread } = frame;
  if (statement?.type !== 'ReturnStatement' || !at) return undefined;
  if (ownCodeHas(statement, ({ type }) => /^(Await|Yield|Assignment|Update)Expression$/.test(type))) return undefined;
  const { argument } = statement;
  const code = argument ? `(${at.code.text.slice(argument.start, argument.end)})` : 'void 0';
  const { result, exceptionDetails } = await thread.connection.send('Runtime.evaluate', {
    expression: `(${withoutChanceAndTime.toString()})()`,
    contextId: at.script.contextId,
    objectGroup: 'backtrace',
    silent: true,
  });
  // The program has frozen its built-ins.
  if (exceptionDetails) return undefined;
  try {
    return await frame.peek(code);
  } finally {
    await thread.connection.send('Runtime.callFunctionOn', {
      objectId: result.objectId,
      functionDeclaration: 'function () { this(); }',
    });
  }
}
