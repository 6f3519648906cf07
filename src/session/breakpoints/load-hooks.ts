// Node has no hook that sees the final code of every module on every version, and a wrapper around its loader would
// show in stack traces. A breakpoint's condition inside the loader does neither: it replaces the text, and never pauses.
import type { Protocol } from 'devtools-protocol';
import type { Connection } from '../../inspector';
import { REALM } from '../../support/program-realm';
import { callCode, raw } from '../v8/agent-handle';

type RemoteObject = Protocol.Runtime.RemoteObject;

interface Compiler {
  /** An expression for the function, in terms of `require` and `wrapSafe` of Node's CommonJS loader. */
  find: string;
  /** Set if the function is a variable of this name, which the one that is found closes over. */
  variable?: string;
  /** How its parameters must start for the hook to fit. */
  parameters: string;
  /** The parameter with the code, and an expression for the file's name. */
  text: string;
  name: string;
  format?: 'commonjs' | 'module';
}

const COMPILERS: Compiler[] = [
  { find: 'wrapSafe', parameters: '(filename, content', text: 'content', name: 'filename', format: 'commonjs' },
  {
    find: "require('internal/modules/esm/utils').compileSourceTextModule",
    parameters: '(url, source',
    text: 'source',
    name: 'url',
    format: 'module',
  },
  {
    find: "require('internal/modules/esm/translators').translators.get('commonjs')",
    variable: 'loadCJSModule',
    parameters: '(module, source, url, filename',
    text: 'source',
    name: 'filename',
    format: 'commonjs',
  },
  { find: "require('vm').Script", parameters: '(code, options', text: 'code', name: 'options?.filename ?? options' },
  {
    find: "require('vm').compileFunction",
    parameters: '(code, params, options',
    text: 'code',
    name: 'options?.filename',
  },
];

const objectGroup = 'load-hooks';

/** False if a loader looks different in this Node. It then gets no hook, and its files run as they are. */
export async function hookCompilers(connection: Connection): Promise<boolean> {
  // V8 refuses a breakpoint by line in the scripts of Node's start-up snapshot, so the functions themselves are needed.
  const expression = `${REALM}.internal('module')._nodeModulePaths`;
  const { result: inLoader } = await connection.send('Runtime.evaluate', { expression, objectGroup, silent: true });
  const variables = await variablesOf(connection, inLoader);
  const [require, wrapSafe] = [variables.get('require')?.objectId, variables.get('wrapSafe')?.objectId];
  const hook = async ({ find, variable, parameters, text, name, format }: Compiler): Promise<boolean> => {
    const { result: found } = await connection.send('Runtime.callFunctionOn', {
      objectId: require,
      functionDeclaration: `(require, wrapSafe) => ${find}`,
      arguments: [{ objectId: require }, { objectId: wrapSafe }],
      silent: true,
    });
    const result = variable === undefined ? found : (await variablesOf(connection, found)).get(variable);
    if (result?.type !== 'function' || !result.objectId || !result.description?.includes(parameters)) return false;
    const condition = `${text} = ${callCode('loads.apply', raw(text), raw(name), format)}, false`;
    await connection.send('Debugger.setBreakpointOnFunctionCall', { objectId: result.objectId, condition });
    return true;
  };
  const [hasScripts, hasModules] = require && wrapSafe ? await Promise.all(COMPILERS.map(hook)) : [];
  await connection.send('Runtime.releaseObjectGroup', { objectGroup });
  return hasScripts === true && hasModules === true;
}

/** The variables of the scope that a function was made in. */
async function variablesOf(
  connection: Connection,
  closure: RemoteObject,
): Promise<Map<string, RemoteObject | undefined>> {
  const scopes = (await propertiesOf(connection, closure)).get('[[Scopes]]');
  return propertiesOf(connection, (await propertiesOf(connection, scopes)).get('0'));
}

async function propertiesOf(
  connection: Connection,
  object?: RemoteObject,
): Promise<Map<string, RemoteObject | undefined>> {
  if (object?.objectId === undefined) return new Map();
  const request = { objectId: object.objectId, ownProperties: true };
  const { result, internalProperties = [] } = await connection.send('Runtime.getProperties', request);
  return new Map([...result, ...internalProperties].map(({ name, value }) => [name, value]));
}
