// Node has no hook that sees the final code of every module on every version, and a wrapper around its loader would
// show in stack traces. A breakpoint's condition inside the loader does neither: it replaces the text, and never pauses.
import type { Protocol } from 'devtools-protocol';
import type { Connection } from '../../inspector';
import { REALM } from '../../support/program-realm';
import { callCode, raw } from '../v8/agent-handle';

interface Compiler {
  /** One of Node's modules, and the way from its exports to the function. */
  module: string;
  member: string;
  /** Set if the function is a variable of this name, which the member closes over. */
  variable?: string;
  /** How its parameters must start for the hook to fit. */
  parameters: string;
  /** The parameter with the code, and an expression for the file's name. */
  text: string;
  name: string;
  format?: 'commonjs' | 'module';
}

const COMPILERS: Compiler[] = [
  {
    module: 'module',
    member: '_nodeModulePaths',
    variable: 'wrapSafe',
    parameters: '(filename, content',
    text: 'content',
    name: 'filename',
    format: 'commonjs',
  },
  {
    module: 'internal/modules/esm/utils',
    member: 'compileSourceTextModule',
    parameters: '(url, source',
    text: 'source',
    name: 'url',
    format: 'module',
  },
  {
    module: 'internal/modules/esm/translators',
    member: "translators.get('commonjs')",
    variable: 'loadCJSModule',
    parameters: '(module, source, url, filename',
    text: 'source',
    name: 'filename',
    format: 'commonjs',
  },
  { module: 'vm', member: 'Script', parameters: '(code, options', text: 'code', name: 'options?.filename ?? options' },
  {
    module: 'vm',
    member: 'compileFunction',
    parameters: '(code, params, options',
    text: 'code',
    name: 'options?.filename',
  },
];

const objectGroup = 'load-hooks';

/** False if a loader looks different in this Node. It then gets no hook, and its files run as they are. */
export async function hookCompilers(connection: Connection): Promise<boolean> {
  // V8 refuses a breakpoint by line in the scripts of Node's start-up snapshot, so the functions themselves are needed.
  const hook = async ({ module, member, variable, parameters, text, name, format }: Compiler): Promise<boolean> => {
    const expression = `${REALM}.internal('${module}').${member}`;
    const { result: found } = await connection.send('Runtime.evaluate', { expression, objectGroup, silent: true });
    const result = variable === undefined ? found : await variableOf(connection, found, variable);
    if (result?.type !== 'function' || !result.objectId || !result.description?.includes(parameters)) return false;
    const condition = `${text} = ${callCode('loads.apply', raw(text), raw(name), format)}, false`;
    await connection.send('Debugger.setBreakpointOnFunctionCall', { objectId: result.objectId, condition });
    return true;
  };
  const [hasScripts, hasModules] = await Promise.all(COMPILERS.map(hook));
  await connection.send('Runtime.releaseObjectGroup', { objectGroup });
  return hasScripts === true && hasModules === true;
}

/** A variable of the scope that a function was made in. Listing that scope would send the text of all its functions. */
async function variableOf(
  connection: Connection,
  { objectId }: Protocol.Runtime.RemoteObject,
  name: string,
): Promise<Protocol.Runtime.RemoteObject | undefined> {
  if (objectId === undefined) return undefined;
  const { internalProperties } = await connection.send('Runtime.getProperties', { objectId, ownProperties: true });
  const scopes = internalProperties?.find((property) => property.name === '[[Scopes]]')?.value?.objectId;
  if (scopes === undefined) return undefined;
  const functionDeclaration = `function () { return this[0].object.${name}; }`;
  return (await connection.send('Runtime.callFunctionOn', { objectId: scopes, functionDeclaration, silent: true }))
    .result;
}
