import type { Protocol } from 'devtools-protocol';
import { callCode, Remote } from './agent-handle';
import type { Thread } from './thread';

const OBJECT_GROUP = 'closures';
const MOST_FOUND = 50;

export interface Closure {
  start?: Protocol.Debugger.Location;
  /** Innermost first, without the global one. Each holds its variables in its property `object`, as they are now. */
  scopes: Remote[];
}

/** Where a function is written, and what it closes over. */
export async function describeClosure({ connection }: Thread, objectId: string): Promise<Closure> {
  const propertiesOf = (id: string): Promise<Protocol.Runtime.GetPropertiesResponse> =>
    connection.send('Runtime.getProperties', { objectId: id, ownProperties: true });
  const { internalProperties = [] } = await propertiesOf(objectId);
  const internal = (wanted: string): Protocol.Runtime.RemoteObject | undefined =>
    internalProperties.find(({ name }) => name === wanted)?.value;
  const list = internal('[[Scopes]]')?.objectId;
  const scopes = list === undefined ? [] : (await propertiesOf(list)).result;
  return {
    start: internal('[[FunctionLocation]]')?.value as Protocol.Debugger.Location | undefined,
    scopes: scopes.flatMap(({ value }) =>
      value?.objectId && value.description !== 'Global' ? [new Remote(value)] : [],
    ),
  };
}

/** Some of the live functions whose text is a part of this one. It searches the heap. */
export async function* functionsWrittenIn(thread: Thread, contextId: number, text: string): AsyncGenerator<string> {
  const prototypeObjectId = (await objectIdOf(thread, contextId, '(()=>{}).__proto__')) ?? '';
  const { objects } = await thread.connection.send('Runtime.queryObjects', {
    prototypeObjectId,
    objectGroup: 'backtrace',
  });
  await thread.agent.callIn(contextId, 'modules.pick', text, new Remote(objects), MOST_FOUND);
  for (let id; (id = await objectIdOf(thread, contextId, callCode('modules.takePicked'))) !== undefined;) yield id;
}

/** The handle outlasts the pause. */
export async function objectIdOf(thread: Thread, contextId: number, expression: string): Promise<string | undefined> {
  const request = { expression, contextId, objectGroup: OBJECT_GROUP, silent: true };
  return (await thread.connection.send('Runtime.evaluate', request)).result.objectId;
}
