import type { Runtime } from 'node:inspector';
import { isAbsolute } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type CompiledScript, isFunction, namesAt, pathTo } from '../../sources';

/** A profile's frame with the name, file and line that its function has in the source. It starts at `offset`. */
export function sourceFrameOf(frame: Runtime.CallFrame, script: CompiledScript, offset: number): Runtime.CallFrame {
  const node = pathTo(script.syntax().program, offset).findLast(isFunction);
  if (offset === 0 && frame.functionName === '') return { ...frame, functionName: '(top level)' };
  const origin = script.originOf(offset);
  // The compiler added this function, so it is on no line of the source.
  if (!origin) return { ...frame, lineNumber: -1, columnNumber: -1 };
  if (!node?.body || offset > node.body.start) return frame;
  const { functionName } = namesAt(script, node.body.start + 1, { functionOffset: offset, isReturning: false });
  const { path, line, column } = origin.file.positionOf(origin.offset);
  return {
    ...frame,
    // Only V8 knows what a computed name came to.
    functionName:
      functionName && !functionName.endsWith(']') ? functionName : frame.functionName || (functionName ?? ''),
    url: isAbsolute(path) ? pathToFileURL(path).href : path,
    lineNumber: line - 1,
    columnNumber: column - 1,
  };
}
