// One useful line for the objects of Node's whose fields are a wall of internals. It calls no getter but Node's own.
import { programGlobal } from '../support/program-realm';
import { apply, isObject, ownDescriptor } from './intrinsics';
import { chainOf, classNameOf, nameOf, ownValue, safeValue } from './lookup';

type Words = (string | number | false | undefined)[];

/** Undefined for any other object. */
export function summaryOf(object: object): string | undefined {
  const chain = chainOf(object);
  const words = wordsFor(chain) ?? wordsOfWrapped(object);
  return words && [classNameOf(chain), ...words].filter((word) => word || word === 0).join(' ');
}

function wordsFor(chain: object[]): Words | undefined {
  const [object] = chain;
  const classes = chain.slice(1).map((link) => nameOf(ownValue(link, 'constructor')));
  const field = (name: string): string | number | undefined => plain(safeValue(chain, name));
  const isStream = isObject(ownValue(object, '_readableState') ?? ownValue(object, '_writableState'));
  if (classes.includes('IncomingMessage') && isStream)
    return field('method')
      ? [field('method'), field('originalUrl') ?? field('url')]
      : [field('statusCode'), field('statusMessage')];
  if (classes.includes('ServerResponse') && classes.includes('OutgoingMessage')) {
    const progress = ownValue(object, 'finished')
      ? 'sent'
      : ownValue(object, '_header')
        ? 'headers sent'
        : 'not sent yet';
    return [field('statusCode'), `(${progress})`];
  }
  if (classes.includes('ClientRequest') && classes.includes('OutgoingMessage'))
    return [field('method'), `${field('protocol')}//${field('host')}${field('path') ?? plain(bySymbol(object, 'kPath')) ?? ''}`];
  if (classes.includes('Server') && typeof ownValue(object, '_connections') === 'number') {
    const address = addressOf(object, 'getsockname');
    return [address ? `listening on ${address}` : ownValue(object, '_handle') ? 'listening' : 'not listening'];
  }
  if (isStream) {
    const peer = classes.includes('Socket') && addressOf(object, 'getpeername');
    return [peer ? `to ${peer}` : field('path'), `(${streamState(object)})`];
  }
  return wordsForWebClass(chain);
}

/** As Fastify's request and reply, or Koa's context. */
function wordsOfWrapped(object: object): Words | undefined {
  const isKoa =
    isObject(ownValue(object, 'app')) && isObject(ownValue(object, 'res')) && ownValue(object, 'originalUrl');
  const wrapped = ownValue(object, 'raw') ?? (isKoa ? ownValue(object, 'req') : undefined);
  return isObject(wrapped) && (isKoa || classNameOf(chainOf(object)) !== 'Object')
    ? wordsFor(chainOf(wrapped))
    : undefined;
}

function wordsForWebClass(chain: object[]): Words | undefined {
  const tag = safeValue(chain, Symbol.toStringTag);
  if (tag !== 'Request' && tag !== 'Response' && tag !== 'URL') return undefined;
  // Node loads these classes when their globals are first read, so that comes after the tag.
  const prototype = ownValue(programGlobal[tag], 'prototype') as object;
  if (!chain.slice(1).includes(prototype)) return undefined;
  const names = { Request: ['method', 'url'], Response: ['status', 'statusText', 'url'], URL: ['href'] }[tag];
  return names.map((name) => plain(readOfNode(prototype, name, chain[0])));
}

function readOfNode(holder: object, name: string, receiver: unknown): unknown {
  const getter = ownDescriptor(holder, name)?.get;
  try {
    return getter && apply(getter, receiver, []);
  } catch {
    return undefined; // Node's getter refuses an object that only inherits from its class.
  }
}

function streamState(stream: unknown): string {
  const states = ['_readableState', '_writableState'].map((name) => ownValue(stream, name)).filter(isObject);
  const flag = (state: object, name: string): unknown =>
    ownValue(state, name) ?? readOfNode(chainOf(state)[1] ?? state, name, state);
  if (states.some((state) => flag(state, 'destroyed'))) return 'closed';
  const buffered = states.reduce((sum, state) => sum + Number(plain(ownValue(state, 'length')) ?? 0), 0);
  const progress = states.every((state) => flag(state, 'ended')) ? 'ended' : 'open';
  return buffered > 0 ? `${progress}, ${buffered} buffered` : progress;
}

function addressOf(owner: unknown, method: 'getpeername' | 'getsockname'): string | undefined {
  const handle = bySymbol(owner, 'kHandle') ?? ownValue(owner, '_handle');
  const ask = isObject(handle) ? safeValue(chainOf(handle), method) : undefined;
  const found: { address?: string; port?: number } = {};
  if (typeof ask === 'function' && /^(TCP|TLSWrap)$/.test(classNameOf(chainOf(handle as object)) ?? ''))
    apply(ask as () => void, handle, [found]);
  return found.address && `${found.address.includes(':') ? `[${found.address}]` : found.address}:${found.port}`;
}

/** A field that Node keeps under a symbol of its own. */
function bySymbol(owner: unknown, name: string): unknown {
  const key = isObject(owner) && Object.getOwnPropertySymbols(owner).find(({ description }) => description === name);
  return key ? ownValue(owner, key) : undefined;
}

function plain(value: unknown): string | number | undefined {
  return typeof value === 'string' || typeof value === 'number' ? value : undefined;
}
