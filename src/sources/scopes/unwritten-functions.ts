// A class has functions that nobody wrote: its default constructor, and those in which V8 runs its initialisers. Their
// frames stand in the class but in none of its members, as does the frame of the code that defines the class.
import type { CompiledScript } from '../maps/compiled-script';
import { isFunction, type Node, pathTo } from '../syntax/syntax';
import { Namer } from './function-name';

interface Position {
  code: CompiledScript;
  offset: number;
  functionOffset?: number;
}

/** The name of such a function, if the frame is of one. `runningName` is V8's, and `nameByScope` is the source's. */
export function unwrittenFunctionName(
  { code, offset, functionOffset }: Position,
  runningName: string,
  nameByScope: string | undefined,
): string | undefined {
  const isInitializer = /^<\w+_initializer>$/.test(runningName);
  const origin = code.originOf(offset);
  if (!origin) return undefined;
  const { program } = origin.file.syntax();
  // An initialiser returns just past the end of a member or of the class.
  const path = pathToClass(program, origin.offset) ?? (isInitializer ? pathToClass(program, origin.offset - 1) : undefined);
  const written = path?.at(-1);
  if (!path || !written) return undefined;
  const namer = new Namer(origin.file.text, (node) => path[path.indexOf(node) - 1]);
  const className = namer.ofValue(written).shown;
  if (runningName === '<static_initializer>') return className === '' ? '<static>' : `${className}.<static>`;
  const start = functionOffset ?? offset;
  const running = pathTo(code.syntax().program, start);
  const innermost = running.at(-1);
  // The top level has no name, and starts at 0 as its first class may.
  const isDefault = isClass(innermost) && innermost.start === start && (runningName !== '' || (functionOffset ?? 0) > 0);
  // A compiler writes a constructor to set the fields in.
  const holder = running[running.findLastIndex(isFunction) - 1];
  const isConstructor = holder?.type === 'MethodDefinition' ? holder.kind === 'constructor' : runningName === className;
  const isCompiled = code.isMapped && isConstructor && runningName !== '' && !nameByScope?.startsWith('new ');
  return isInitializer || isDefault || isCompiled ? namer.ofCode(written).shown : undefined;
}

/** The nodes down to the class that has the offset outside the code of its members. */
function pathToClass(program: Node, offset: number): Node[] | undefined {
  const path = pathTo(program, offset);
  const last = path.at(-1);
  if (last && 'declaration' in last && last.declaration) path.push(last.declaration);
  const index = path.findLastIndex(isClass);
  const isCode = (node: Node): boolean => isFunction(node) || /^(StaticBlock|PropertyDefinition|AccessorProperty)$/.test(node.type);
  return index < 0 || path.slice(index).some(isCode) ? undefined : path.slice(0, index + 1);
}

function isClass(node: Node | undefined): node is Node {
  return node?.type === 'ClassDeclaration' || node?.type === 'ClassExpression';
}
