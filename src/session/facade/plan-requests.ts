import { ownerOf } from '../breakpoints/binder';
import type { Breakpoint } from '../model/requests';
import { SessionError } from '../model/session-error';
import type { Watchpoint } from '../model/watchpoint';
import { recordCurrentLine } from '../record/replay';
import type { SessionCore } from '../session';
import { namesLocal, namesVariableOf, watchLater, watchNow } from '../watch/new-watch';
import { observationOf } from '../watch/observation';
import type { Ids } from './ids';
import type { BreakpointInfo, WatchInfo } from './info';
import type { PlanRequests } from './session';

export function planRequests(core: SessionCore, ids: Ids): PlanRequests {
  const { plan } = core;
  const lists = { breakpoint: plan.breakpoints, display: plan.displays, watchpoint: plan.watchpoints };
  return {
    async setBreakpoint({ at, frame, ...traits }) {
      const { location, file, line, codeLine } = await core.locator(ids.frame(frame)).resolve(at);
      const name = at.kind === 'function' ? at.name : undefined;
      if (file && codeLine === undefined) throw new SessionError({ code: 'no-code', path: file.path, line, name });
      const place = file && codeLine !== undefined ? { path: file.path, line: codeLine } : undefined;
      const fresh = { isEnabled: true, ignoreCount: 0, hitCount: 0, commands: [], isAnnounced: false };
      const breakpoint = plan.breakpoints.add({ ...traits, ...fresh, location, place }, traits.lifetime === 'hidden');
      await core.refresh();
      breakpoint.isAnnounced = traits.lifetime !== 'hidden';
      return breakpointInfo(breakpoint);
    },
    breakpoints: () =>
      plan.breakpoints
        .all()
        .filter(({ lifetime }) => lifetime !== 'hidden')
        .map(breakpointInfo),
    changeBreakpoint: (id, changes) => void Object.assign(plan.breakpoints.get(id), changes),
    addDisplay: (expression) => ({ ...plan.displays.add({ expression, isEnabled: true }) }),
    displays: () => plan.displays.all().map((display) => ({ ...display })),
    enableDisplay: (id, isEnabled) => void (plan.displays.get(id).isEnabled = isEnabled),
    async setWatch({ file: name, frame: frameId, ...request }) {
      const [{ stop }, frame, { expression }] = [core, ids.frame(frameId), request];
      if (stop?.live) throw new SessionError({ code: 'watch-in-replay' });
      const locator = core.locator(frame);
      const path = name === undefined ? core.currentPath(frame) : locator.findPath(name);
      const file = path === undefined ? undefined : await locator.file(path);
      if (name !== undefined && !file) throw new SessionError({ code: 'no-file', name });
      if (name !== undefined && file && !namesVariableOf(file, expression))
        throw new SessionError({ code: 'not-top-level', name: expression, path: file.path });
      if (request.command === 'tracevar' && name === undefined && frame && (await namesLocal(frame, expression)))
        throw new SessionError({ code: 'local-tracevar', name: expression });
      const isNow = stop?.pause && name === undefined;
      const watchpoint = isNow ? await watchNow(plan, request, stop, frame) : watchLater(plan, request, path, file);
      await refreshObservers();
      return watchInfo(watchpoint);
    },
    watches: () => plan.watchpoints.all().map(watchInfo),
    async remove(noun, removed) {
      for (const id of removed) lists[noun].remove(id);
      if (noun === 'watchpoint') await refreshObservers();
    },
    lastId: (noun) => lists[noun].lastId,
    refresh: () => core.refresh(),
    catchpoints: () => [...plan.catchpoints],
    setCatchpoints(names) {
      plan.catchpoints.clear();
      for (const name of names) plan.catchpoints.add(name);
    },
    async setRecording(isOn) {
      plan.isRecording = isOn;
      await refreshObservers();
      if (isOn && core.stop) await recordCurrentLine(core.stop, plan);
    },
  };

  function breakpointInfo(breakpoint: Breakpoint): BreakpointInfo {
    const threads = core.end || !plan.isActive(breakpoint) ? [] : (core.run?.controllers ?? []);
    const isUnbound = threads.length > 0 && !threads.some(({ thread }) => thread.probes.has(ownerOf(breakpoint)));
    return { ...breakpoint, isPending: !breakpoint.place || isUnbound };
  }

  async function refreshObservers(): Promise<void> {
    if (core.end) return;
    for (const { thread } of core.run?.controllers ?? []) observationOf(thread, plan).configure();
    await core.refresh();
  }
}

function watchInfo({ origin, ...watchpoint }: Watchpoint): WatchInfo {
  return {
    ...watchpoint,
    functionName: origin?.functionName,
    hasThreadEnded: origin?.thread.connection.isClosed === true,
  };
}
