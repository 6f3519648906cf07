import type { Protocol } from 'devtools-protocol';
import type { Agent } from '../../agent';
import { type Connection, ConnectionClosed, ProtocolError } from '../../inspector';
import { AGENT, AGENT_SCRIPT } from '../../protocol';
import { remember } from '../../support/lazy';

type Parts = { agent: Agent } & Pick<
  Agent,
  | 'messenger'
  | 'evaluator'
  | 'probes'
  | 'bells'
  | 'scripts'
  | 'loads'
  | 'crashes'
  | 'throws'
  | 'awaits'
  | 'waits'
  | 'expectations'
  | 'failures'
  | 'http'
  | 'observer'
  | 'requests'
  | 'presence'
  | 'offspring'
  | 'runner'
  | 'keys'
  | 'handles'
  | 'gates'
  | 'waiting'
  | 'modules'
  | 'nested'
  | 'edits'
>;
type MethodPath = {
  [Part in keyof Parts]: {
    [Key in keyof Parts[Part] & string]: Parts[Part][Key] extends (...args: never[]) => unknown
      ? `${Part}.${Key}`
      : never;
  }[keyof Parts[Part] & string];
}[keyof Parts];
type MethodAt<Path> = Path extends `${infer Part extends keyof Parts}.${infer Key}`
  ? Extract<Parts[Part][Key & keyof Parts[Part]], (...args: never[]) => unknown>
  : never;

/** A value of the paused program, to be passed as itself. */
export class Remote {
  constructor(readonly object: Protocol.Runtime.RemoteObject) {}

  /** The context that the handle belongs to. V8 writes it between the numbers of the isolate and of the object. */
  get contextId(): number | undefined {
    const [, contextId] = /^-?\d+\.(\d+)\.\d+$/.exec(this.object.objectId ?? '') ?? [];
    return contextId === undefined ? undefined : Number(contextId);
  }

  get argument(): Protocol.Runtime.CallArgument {
    const { objectId, unserializableValue } = this.object;
    return { objectId, unserializableValue, value: objectId ? undefined : (this.object.value as unknown) };
  }
}

/** Calls the agent of one thread, with the types of its methods. */
export class AgentHandle {
  private readonly contexts = new Map<number, Promise<void>>();

  constructor(private readonly connection: Connection) {}

  /** Works while the thread runs, too, and never disturbs a step. */
  async call<Path extends MethodPath>(
    path: Path,
    ...args: Parameters<MethodAt<Path>>
  ): Promise<ReturnType<MethodAt<Path>>> {
    const literals = args.map((argument) => owned(argument, JSON.stringify(argument) ?? 'undefined'));
    return this.evaluate(`${codeFor(path)}(${literals.join(',')})`) as Promise<ReturnType<MethodAt<Path>>>;
  }

  /** For a paused thread. Remote arguments cost a request more for each other context that they belong to. */
  async callIn<Path extends MethodPath>(
    contextId: number,
    path: Path,
    ...args: Parameters<MethodAt<Path>>
  ): Promise<ReturnType<MethodAt<Path>>> {
    await this.enter(contextId);
    const isForeign = (value: unknown): value is Remote =>
      value instanceof Remote && (value.contextId ?? contextId) !== contextId;
    const foreign = (args as unknown[]).filter(isForeign);
    await this.handOver(foreign);
    // No spread, as the program may have replaced the iterator of arrays.
    const names = args.map((_value, index) => `a${index}`);
    const passed = args.map((value: unknown, index) => {
      if (isForeign(value)) return callCode('evaluator.takeOver', foreign.indexOf(value));
      return value instanceof Remote ? `a${index}` : owned(value, `a${index}`);
    });
    const reply = await this.connection.send('Runtime.callFunctionOn', {
      executionContextId: contextId,
      functionDeclaration: `(${names.join(',')}) => ${codeFor(path)}(${passed.join(',')})`,
      arguments: args.map((value: unknown) =>
        isForeign(value) ? {} : value instanceof Remote ? value.argument : { value },
      ),
      returnByValue: true,
      silent: true,
    });
    return valueOf(reply) as ReturnType<MethodAt<Path>>;
  }

  /** V8 takes a handle only in its own context, and the agent is known in all. */
  private async handOver(values: Remote[]): Promise<void> {
    for (const contextId of new Set(values.map((value) => value.contextId as number))) {
      const slots = values.flatMap((value, slot) => (value.contextId === contextId ? [slot] : []));
      await this.callIn(contextId, 'evaluator.handOver', slots, ...slots.map((slot) => values[slot]));
    }
  }

  async evaluate(
    expression: string,
    contextId?: number,
    more: { includeCommandLineAPI?: boolean } = {},
  ): Promise<unknown> {
    const options = { ...more, contextId, returnByValue: true, silent: true, disableBreaks: true };
    const reply = await this.connection.send('Runtime.evaluate', { expression, ...options }).catch((error: unknown) => {
      // A worker that is ending loses its context before its connection.
      const hasEnded =
        contextId === undefined && error instanceof ProtocolError && /Cannot find.* context/.test(error.message);
      throw hasEnded ? new ConnectionClosed() : error;
    });
    return valueOf(reply);
  }

  /** Makes the agent known in a context that `node:vm` made, as test runners do. */
  enter(contextId: number): Promise<void> {
    return remember(this.contexts, contextId, async () => {
      if ((await this.evaluate(`typeof ${AGENT}`, contextId)) !== 'undefined') return;
      const expression = `const ${AGENT} = require('node:vm').runInThisContext('${AGENT}', '${AGENT_SCRIPT}')`;
      const options = { contextId, includeCommandLineAPI: true, silent: true, disableBreaks: true };
      valueOf(await this.connection.send('Runtime.evaluate', { expression, ...options }));
    });
  }
}

/** An argument that is an expression of the program's. Any other goes in as a literal, so text stays text. */
export class Code {
  constructor(readonly text: string) {}
}

export const raw = (text: string): Code => new Code(text);

type Arguments<Taken> = { [Index in keyof Taken]: Taken[Index] | Code };

/** The code for a call of the agent, checked against the method's parameters. */
export function callCode<Path extends MethodPath>(path: Path, ...args: Arguments<Parameters<MethodAt<Path>>>): string {
  const given = (args as unknown[]).slice(0, args.findLastIndex((each) => each !== undefined) + 1);
  const codeOf = (each: unknown): string =>
    each instanceof Code ? each.text : typeof each === 'number' ? String(each) : (JSON.stringify(each) ?? 'undefined');
  return `${codeFor(path)}(${given.map(codeOf).join(',')})`;
}

/** The expression for a method of the agent. */
export function codeFor(path: MethodPath): string {
  return `${AGENT}.${path.replace(/^agent\./, '')}`;
}

/** `code` gives `value` in the program's realm. This gives it in the agent's. */
function owned(value: unknown, code: string): string {
  return typeof value === 'object' && value !== null ? callCode('agent.own', raw(code)) : code;
}

export function valueOf({ result, exceptionDetails }: Protocol.Runtime.EvaluateResponse): unknown {
  if (!exceptionDetails) return result.value;
  const description = exceptionDetails.exception?.description ?? exceptionDetails.text;
  throw new ProtocolError(description.split('\n')[0]);
}
