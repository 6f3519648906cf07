import { canonicalPath } from '../../sources';
import { signatureOf } from '../failures/signature';
import { prepareNested } from '../live/nested';
import { requireRestartable } from '../live/restart-frame';
import { SessionError } from '../model/session-error';
import type { SessionCore } from '../session';
import type { Ids } from './ids';
import type { RunRequests } from './session';

export function runRequests(core: SessionCore, ids: Ids): Omit<RunRequests, 'subscribe'> {
  const { plan } = core;
  return {
    status: () => ({
      state: core.state,
      stop: core.stop && ids.shown,
      isStopLost: core.stop?.thread.connection.isClosed === true,
      end: core.end,
      command: core.launcher.describe(),
      isOwned: core.program?.isOwned === true,
      entryPath: core.entryPath,
      isDetached: core.run?.isReleased === true,
      isInterrupting: core.run?.isInterrupting === true,
      isRecording: plan.isRecording,
    }),
    prefer: (preferences) => core.prefer(preferences),
    launch(args) {
      core.launch(args);
      ids.endRun();
    },
    reached: async () => void (await core.program?.reached),
    stopAtStartOf: (path) => void (core.firstStop = canonicalPath(path)),
    lull: async () => core.run?.lull,
    async nextEvent() {
      const event = await core.nextEvent();
      return event.kind === 'stop' ? ids.show(event) : event;
    },
    async move({ motion, frame, passOver }) {
      const { stop } = core;
      const selected = stop?.live ? undefined : stop && ids.frame(frame);
      if (stop && motion.kind === 'redo') await requireRestartable(stop.live ? undefined : stop.pause, selected);
      if (stop && motion.kind === 'debug')
        await prepareNested(core.evaluation(stop, await core.scopeOf(selected)), stop, motion.code);
      if (passOver === 'all') plan.ignoreStops();
      const signature = stop && signatureOf(stop.live ?? stop);
      if (passOver === 'line' && signature !== undefined) plan.silenced.add(signature);
      else if (passOver === 'line') plan.ignoredLine = (stop?.origin ? stop.live : stop)?.frame?.position;
      const loss = await core.takeLoss();
      if (stop) ids.drop(stop.thread);
      await core.move(motion, selected);
      return loss;
    },
    async reload({ file: name, frame }) {
      const before = core.stopped();
      if ((before.live ?? before).crash) throw new SessionError({ code: 'reload-too-late' });
      const at =
        name === undefined
          ? undefined
          : await core.locator(ids.frame(frame)).resolve({ kind: 'line', file: name, line: 1 });
      if (name !== undefined && !at?.file) throw new SessionError({ code: 'no-file', name });
      const files = await core.reload(at?.file?.path);
      if (core.stopped() === before) return { files };
      ids.drop(before.thread);
      // Its commands have run.
      return { files, stop: ids.show(Object.assign(core.stopped(), { commands: [] })) };
    },
    interrupt: (thread) => core.interrupt(thread),
    stopStopping(reportsFailures) {
      plan.ignoreStops(reportsFailures);
      return plan.watchesFailures || plan.lineWork() !== undefined || plan.activeBreakpoints().length > 0;
    },
    threads: () =>
      (core.run?.controllers ?? []).map(({ thread }) =>
        ids.threadInfo(thread, core.stop?.thread === thread ? core.stop : core.run?.turns.stopOf(thread)),
      ),
    switchThread: async (id) => ids.show(await core.switchThread(id)),
    flushOutput: async () => core.program?.flushOutput(),
    diesOf: async (signal) => signal === 'SIGKILL' || core.stopped().thread.agent.call('agent.diesOf', signal),
    async signalStopped(signal, awaitsEnd) {
      const { link, connection } = core.stopped().thread;
      if (link.signal) link.signal(signal);
      else core.program?.signal(signal);
      if (!awaitsEnd) return;
      await new Promise<void>((resolve) => connection.onClose(resolve));
      await core.move({ kind: 'continue' });
    },
    signalProgram: (signal) => core.program?.signal(signal),
    detach: () => core.detach(),
    terminate: () => core.terminate(),
    quit: () => core.quit(),
  };
}
