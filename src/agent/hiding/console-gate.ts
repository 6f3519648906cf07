import { nodeInternal } from '../node/node-internals';

type Method = (...args: unknown[]) => unknown;
type Methods = Record<string, Method | undefined>;

interface Bindings {
  internalBinding(name: 'inspector'): { consoleCall?: Method; console?: Methods };
}

const ignore = (): void => undefined;

/**
 * While any session is open, Node passes each call of `console` on to V8, which keeps the last thousand messages and
 * their objects alive. From now on it does so only while `isWanted`.
 */
export function hideConsoleFromV8(isWanted: () => boolean): void {
  const { consoleCall, console: ofV8 } =
    nodeInternal<Bindings>('internal/bootstrap/realm').internalBinding('inspector');
  if (!consoleCall || !ofV8) return;
  const console = nodeInternal<Methods>('internal/console/global');
  const { prototype } = nodeInternal<{ Console: { prototype: Methods } }>('internal/console/constructor').Console;
  // Without a trap, V8 sees the program's own frame on top.
  const gate = {
    get apply() {
      return isWanted() ? undefined : ignore;
    },
  };
  for (const [name, reports] of Object.entries(ofV8)) {
    const prints = Object.hasOwn(prototype, name) ? prototype[name] : undefined;
    if (!prints || !reports || !isNodes(Object.getOwnPropertyDescriptor(console, name)?.value, name)) continue;
    const method = Function.prototype.bind.call(consoleCall, console, new Proxy(reports, gate), prints) as Method;
    Reflect.set(console, name, Object.defineProperty(method, 'name', { value: name }));
  }
}

/** A program that was running already may have replaced the method. */
function isNodes(method: unknown, name: string): boolean {
  return (
    typeof method === 'function' &&
    Function.prototype.toString.call(method) === 'function () { [native code] }' &&
    Object.getOwnPropertyDescriptor(method, 'name')?.value === name
  );
}
