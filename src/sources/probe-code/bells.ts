// A bell is code that the load-time transform puts wherever a function starts or is resumed. While the debugger listens,
// it rings once for each function. So work that is meant for every line is set up only in the functions that run.
import { isFunction, type Node, pathTo } from '../syntax/syntax';

const BELLS = '__tsbug__.bells';
// The text of a function may be run where there is no agent.
export const IF_AGENT = "typeof __tsbug__=='object'&&";

/** An expression whose value is falsy. `file` tells the script from most others, and `start` is the function's. */
export function bellCode(file: string, start: number): string {
  return `${IF_AGENT}${BELLS}.isOn&&${BELLS}.ring("${file} ${start}")`;
}

/** For the end of a file's top level: from now on, only its functions can run. `silent` are those that have no bell. */
export function loadedCode(file: string, silent: number[]): string {
  return `if(${IF_AGENT}${BELLS}.loaded("${file}","${silent.join()}"));`;
}

/** Whether a node is code that runs at other times than the code around it. */
export function runsByItself(node: Node): boolean {
  return isFunction(node) || (node.type === 'PropertyDefinition' && !node.static && node.value !== null);
}

/** The innermost such node that has begun before `offset`. Undefined at the top level. */
export function runnerAt(program: Node, offset: number): Node | undefined {
  return pathTo(program, offset).findLast((node) => runsByItself(node) && node.start < offset);
}
