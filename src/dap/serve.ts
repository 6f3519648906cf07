import { Adapter } from './adapter';

/** `tsbug dap`. Resolves when the editor has disconnected or gone, and nothing of the program is left. */
export function serveEditor(): Promise<void> {
  return new Promise((resolve) => {
    const adapter = new Adapter(resolve);
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) process.on(signal, () => adapter.leave());
    adapter.listen();
  });
}
