import type { Session } from 'node:inspector';

/** A session on this thread's inspector, or on the main thread's. A test runner's sandbox cannot mock this way to it. */
export function openInspector(thread: 'own' | 'main' = 'own'): Session {
  const session = new (process.getBuiltinModule('node:inspector').Session)();
  if (thread === 'own') session.connect();
  else session.connectToMainThread();
  return session;
}
