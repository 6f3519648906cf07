/** Runs each piece of work in a turn of its own, so that whatever the process waits for is served between them. */
export function inSpareTime([first, ...rest]: (() => unknown)[]): void {
  if (!first) return;
  setImmediate(() => {
    first();
    inSpareTime(rest);
  });
}
