// For a process that cannot be debugged, such as the one in which `node --test` or `node --watch` starts the others.
import { createHook } from 'node:async_hooks';
import { openInspector } from '../../support/inspector-session';

const BEAT = 50;

/** A side thread would abort such a process. */
export function hasInspector(): boolean {
  try {
    openInspector().disconnect();
  } catch {
    return false;
  }
  return true;
}

/** The debugger freezes a test runner that it cannot reach. This keeps that time out of the runner's timers. */
export function discountFrozenTime(): void {
  const timers = new Map<number, { _idleStart: number }>();
  let last = performance.now();
  setInterval(() => {
    const late = Math.ceil(performance.now() - last - BEAT);
    last = performance.now();
    if (late > BEAT) for (const timer of timers.values()) timer._idleStart += late;
  }, BEAT).unref();
  createHook({
    init: (id, type, _trigger, timer) => type === 'Timeout' && timers.set(id, timer as { _idleStart: number }),
    destroy: (id) => timers.delete(id),
  }).enable();
}
