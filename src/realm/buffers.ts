import type { Internals } from './internals';
import { viewOf } from './view';

interface Encoder {
  encodeUtf8String?: (text: string) => Uint8Array;
}

const MAKERS = ['from', 'alloc', 'allocUnsafe', 'allocUnsafeSlow', 'concat'] as const;

/** `Buffer` as the realm sees it, from the exports of `node:buffer`. Its buffers keep the methods that they have now. */
export function bufferView(exports: object, internals?: Internals): BufferConstructor {
  const shared = (exports as { Buffer: BufferConstructor }).Buffer;
  const methods = Object.create(shared.prototype as object, {
    ...Object.getOwnPropertyDescriptors(Object.getPrototypeOf(Uint8Array.prototype)),
    ...Object.getOwnPropertyDescriptors(shared.prototype),
  }) as object;
  const overrides: Record<string, unknown> = {};
  const encode = internals?.internalBinding<Encoder>('encoding_binding').encodeUtf8String;
  for (const name of MAKERS) {
    const make = Reflect.get(shared, name) as () => Buffer;
    overrides[name] = (...args: unknown[]): unknown => {
      // Node 20 would call a method of the program's `Buffer` to encode the text.
      const isText = name === 'from' && args.length === 1 && typeof args[0] === 'string';
      return Object.setPrototypeOf(Reflect.apply(isText && encode ? encode : make, shared, args), methods) as unknown;
    };
  }
  const normalize = internals?.requireBuiltin<{ normalizeEncoding: (name: string) => unknown }>('internal/util');
  if (normalize) overrides.isEncoding = (name: string): boolean => normalize.normalizeEncoding(name) !== undefined;
  return viewOf(shared, { overrides });
}
