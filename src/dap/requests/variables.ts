import type { DebugProtocol } from '@vscode/debugprotocol';
import * as z from 'zod/mini';
import { inWords, isProgramsGlobal } from '../../commands';
import type { Level, NamedResult, StopInfo } from '../../session';
import { UserError } from '../../support/errors';
import { handler, type Handlers, maybe, whole } from '../handler';
import type { Parts } from '../parts';
import type { Child, Container, FrameReference } from '../references';
import { errorsOf } from '../stop-words';
import { shownValue } from '../shown-value';

const SCOPES: Record<Level, string> = { local: 'Local', outer: 'Closure', module: 'Module' };
/** For an editor that asks for all children. One more stands for the rest. */
const PAGE = 200;
const LARGEST_PAGE = 10_000;

type Listed = Child & { variable: DebugProtocol.Variable };

export function variableRequests({ session, run }: Parts): Handlers {
  const { references } = run;
  return {
    scopes: handler({ frameId: whole }, async ({ frameId }): Promise<DebugProtocol.ScopesResponse['body']> => {
      const { stop, frame } = await run.frameOf(frameId);
      const { levels } = await session.namesInScope(frame.id);
      const scopes = (Object.keys(SCOPES) as Level[])
        .filter((level) => level === 'local' || (levels.includes(level) && !stop.replay))
        .map((level): DebugProtocol.Scope => ({
          name: SCOPES[level],
          presentationHint: level === 'local' ? 'locals' : undefined,
          variablesReference: references.add({ kind: 'scope', frame, level }),
          expensive: false,
        }));
      if (stop.replay) return { scopes };
      const variablesReference = references.add({ kind: 'scope', frame, level: 'global' });
      return { scopes: [...scopes, { name: 'Global', variablesReference, expensive: true }] };
    }),
    variables: handler(
      {
        variablesReference: whole,
        filter: z.optional(z.enum(['indexed', 'named'])),
        start: maybe.whole,
        count: maybe.whole,
      },
      async ({ variablesReference, filter, start = 0, count }): Promise<DebugProtocol.VariablesResponse['body']> => {
        const container = references.container(variablesReference);
        const { stop } = await run.frameOf(container.frame);
        if ((count ?? 0) > LARGEST_PAGE)
          throw new UserError(`At most ${LARGEST_PAGE} variables can be asked for at once.`);
        const listed = await listOf(container, stop, {
          only: filter && (filter === 'indexed' ? 'items' : 'properties'),
          start,
          count,
        });
        references.noteChildren(container, listed);
        return { variables: listed.map(({ variable }) => variable) };
      },
      'evaluation',
    ),
    setVariable: handler(
      { variablesReference: whole, name: z.string(), value: z.string() },
      async ({ variablesReference, name, value: code }, later): Promise<DebugProtocol.SetVariableResponse['body']> => {
        const container = references.container(variablesReference);
        const { stop, frame } = await run.frameOf(container.frame);
        if (!references.childOf(container, name))
          references.noteChildren(container, await listOf(container, stop, { start: 0 }));
        const child = references.childOf(container, name);
        if (!child?.target)
          throw new UserError(
            child ? `${name} cannot be set here. Try the debug console.` : `There is no ${name} here.`,
          );
        const value = await session.assign({ frame: frame.id, target: child.target, code });
        // Other variables may hold the same object.
        later(() => run.refreshVariables(stop));
        return shownValue(value, references, frame, child.code);
      },
      'evaluation',
    ),
  };

  async function listOf(
    container: Container,
    stop: StopInfo,
    { only, start, count }: { only?: 'items' | 'properties'; start: number; count?: number },
  ): Promise<Listed[]> {
    if (container.kind === 'object') return childrenOf(container, only, start, count);
    if (only === 'items') return [];
    const { frame, level } = container;
    const page = (all: Listed[]): Listed[] => all.slice(start, count ? start + count : undefined);
    if (level === 'global') {
      const { handle = 0 } = await session.peek({ code: 'globalThis' });
      const all = await childrenOf({ kind: 'object', frame, handle, code: 'globalThis' }, undefined, 0, LARGEST_PAGE);
      return page(all.filter(({ name }) => isProgramsGlobal(name)));
    }
    const variables = await session.variables({ frame: frame.id, which: level });
    const extras = level === 'local' ? await extrasOf(stop, frame) : [];
    const listed = [
      ...extras.map((each) => listedResult(each, frame, false)),
      ...variables.map((each) => listedResult(each, frame, true)),
    ];
    return page(listed);
  }

  /** The error and the return value of the stop, and a receiver that is more than chance. */
  async function extrasOf(stop: StopInfo, { id }: FrameReference): Promise<NamedResult[]> {
    const evaluate = async (name: string, code = name): Promise<NamedResult> => ({
      name,
      result: (await session.evaluate({ frame: id, code, view: 'glance' })).result,
    });
    const isOwn = id === stop.frame?.id && !stop.replay;
    const extras: NamedResult[] = [];
    if (isOwn && errorsOf(stop).length > 0 && stop.reason !== 'memory') extras.push(await evaluate('$error'));
    if (isOwn && stop.returned?.text !== undefined) extras.push(await evaluate('$return'));
    if (id === undefined || (await session.functionName(id)) === '<top level>') return extras;
    const receiver = await evaluate('this', stop.replay ? 'this' : 'this === globalThis ? undefined : this');
    return receiver.result?.kind === 'value' && receiver.result.value.type !== 'undefined'
      ? [...extras, receiver]
      : extras;
  }

  function listedResult({ name, result }: NamedResult, frame: FrameReference, isVariable: boolean): Listed {
    const shown =
      result?.kind === 'value'
        ? shownValue(result.value, references, frame, name)
        : { value: inWords([{ name, result }])[0]?.value ?? '', variablesReference: 0 };
    return {
      name,
      code: name,
      target: isVariable ? { name } : undefined,
      variable: { name, ...shown, evaluateName: name },
    };
  }

  async function childrenOf(
    container: Extract<Container, { kind: 'object' }>,
    filter: 'items' | 'properties' | undefined,
    from: number,
    count?: number,
  ): Promise<Listed[]> {
    const { frame, handle, rest } = container;
    const [only, start] = [rest ? rest.only : filter, (rest?.start ?? 0) + from];
    const { children, hasMore } = await session.children(handle, { only, start, count: count || PAGE });
    const listed = children.map(({ name, access, value }): Listed => {
      const code = container.code === undefined || access === undefined ? undefined : container.code + access;
      const shown = value
        ? shownValue(value, references, frame, code)
        : { value: '[Getter/Setter]', variablesReference: 0 };
      const target = value && access !== undefined ? { handle, access } : undefined;
      const presentationHint = target ? undefined : { attributes: ['readOnly'] };
      return { name, code: value && code, target, variable: { name, ...shown, evaluateName: code, presentationHint } };
    });
    if (count || !hasMore) return listed;
    const variablesReference = references.add({ ...container, rest: { only, start: start + PAGE } });
    return [
      ...listed,
      { name: '…', variable: { name: '…', value: `more, from number ${start + PAGE} on`, variablesReference } },
    ];
  }
}
