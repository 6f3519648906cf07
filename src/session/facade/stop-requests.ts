import { withWorkersUnheld } from '../../inspector';
import type { Variable } from '../../sources';
import { errorAt, originStop } from '../crashes/origin';
import { type Evaluation, takeSettled } from '../evaluate/evaluation';
import { assign, peek } from '../evaluate/inspection';
import type { Result } from '../evaluate/result';
import { moduleFrame } from '../live/module-frame';
import { obstacleAt } from '../live/wait';
import { SessionError } from '../model/session-error';
import type { Stop } from '../model/stop';
import { recordedLines, travel, travelToBreakpoint } from '../record/replay';
import type { SessionCore } from '../session';
import { asDeclared, backtrace, frameRow, framesWithFiles, functionNameOf, valuesOf } from '../stops/backtrace';
import { overrideReturn } from '../stops/override-return';
import type { Frame } from '../v8/frame';
import type { Ids } from './ids';
import type { FrameId, StopInfo } from './info';
import type { StopRequests } from './session';

const FILTERS = {
  local: ({ level }: Variable): boolean => level === 'local',
  outer: ({ level }: Variable): boolean => level === 'outer',
  module: ({ level }: Variable): boolean => level === 'module',
  args: ({ level, kind }: Variable): boolean => level === 'local' && kind === 'parameter',
  const: ({ kind }: Variable): boolean => ['const', 'class', 'enum', 'import'].includes(kind),
  all: (): boolean => true,
};

export function stopRequests(core: SessionCore, ids: Ids): StopRequests {
  const { plan } = core;
  const { skip } = plan;
  return {
    async frames(id) {
      const { stop } = ids.find(id);
      const describe = async (frame: Frame): Promise<{ id: FrameId; isUsers: boolean }> => ({
        id: ids.idOf(stop, frame),
        isUsers: await frame.isUsers(skip),
      });
      return Promise.all((await stop.frames()).map(describe));
    },
    async stack(id, limit = Infinity) {
      const { stop } = ids.find(id);
      const rows = await framesWithFiles(await stop.frames(), { skip, limit, from: stop.frame });
      return rows.map(({ frame, ...row }) => ({ ...ids.frameInfo(stop, frame), ...row }));
    },
    async frame(id, detail) {
      const { stop, frame } = ids.find(id);
      if (!frame) throw new SessionError({ code: 'stale-handle' });
      await frame.load();
      const options = { ...detail, selected: frame, skip, evaluationIn: () => core.evaluation(stop, frame) };
      const row = await frameRow(frame, (await stop.frames()).indexOf(frame), options);
      return { frame: ids.frameInfo(stop, frame), row };
    },
    functionName: (id) => functionNameOf(ids.frame(id) as Frame),
    async backtrace(id, { selected, ...request }) {
      const { stop } = ids.find(id);
      const evaluationIn = (frame: Frame): Evaluation => core.evaluation(stop, frame);
      return backtrace(await stop.frames(), { ...request, selected: ids.frame(selected), skip, evaluationIn });
    },
    async topLevel({ file: name, frame: from }) {
      const stop = core.stopped();
      const { file } = await core.locator(ids.frame(from)).resolve({ kind: 'line', file: name, line: 1 });
      if (!file) throw new SessionError({ code: 'no-file', name });
      const frame = await moduleFrame(stop.thread, file.path);
      if (!frame) throw new SessionError({ code: 'no-top-level', path: file.path });
      return ids.frameInfo(stop, frame);
    },
    async variables({ frame, which }) {
      const variables = asDeclared((await (await scopeOf(frame))?.names())?.variables.filter(FILTERS[which]) ?? []);
      return valuesOf(
        await withHandles(frame),
        variables.map(({ name }) => name),
        'glance',
      );
    },
    async evaluate({ frame, code, view, isTyped = false }) {
      const { stop: from, frame: selected } = ids.find(frame);
      const evaluation = await withHandles(frame);
      const mayChange = isTyped && !from.replay;
      const declared = mayChange ? await evaluation.declareUnknownTargets(code) : [];
      let stop: StopInfo | undefined;
      const wait = async (): Promise<Stop> => {
        const next = await core.wait();
        next.thread.hasHandles = true;
        ids.drop(from.thread);
        stop = ids.show(next);
        return next;
      };
      if (mayChange && /\b(await|import)\b/.test(code)) {
        evaluation.waiter = { obstacle: await obstacleAt(from), isInOwnFrame: selected === from.frame, wait };
        core.run?.settleTime(from.thread);
      }
      const evaluate = (): Promise<Result> => evaluation.one(code, view, isTyped);
      const mayLoad = /\b(require|import)\b/.test(code);
      const result = await (mayLoad ? withWorkersUnheld(from.thread.connection, evaluate) : evaluate());
      return { result, declared, stop };
    },
    async peek({ frame, code }) {
      const { variables = [] } = (await (await scopeOf(frame))?.names()) ?? {};
      const names = variables.map(({ name }) => name);
      return peek(await withHandles(frame), ids.find(frame).stop.thread, code, names);
    },
    async assign({ frame, target, code }) {
      if (ids.find(frame).stop.replay) throw new SessionError({ code: 'assign-in-replay' });
      return assign(await withHandles(frame), target, code);
    },
    async children(handle, page) {
      const children = await core.stopped().thread.agent.call('handles.children', handle, page);
      if (!children) throw new SessionError({ code: 'stale-handle' });
      return children;
    },
    async displayValues({ frame, id }) {
      const displays = id === undefined ? plan.activeDisplays() : [plan.displays.get(id)];
      const expressions = displays.map(({ expression }) => expression);
      const results =
        core.stop && displays.length > 0 ? await (await evaluationIn(frame)).all(expressions, 'line') : [];
      return displays.map((display, index) => ({ ...display, result: results[index] }));
    },
    // A replay is of the past, and the value is today's.
    watchedValue: async (id) =>
      core.stop?.replay ? undefined : core.stop?.thread.agent.call('observer.watchedValue', id),
    takeSettled: () => takeSettled(core.stopped().thread),
    async namesInScope(frame) {
      const { variables = [], privateNames = [] } = (await (await scopeOf(frame))?.names()) ?? {};
      return {
        variables: variables.map(({ name }) => name),
        levels: [...new Set(variables.map(({ level }) => level))],
        privateNames,
        promptNames: [...plan.promptVariables.names()],
      };
    },
    propertyNames: async ({ frame, code }) => (await evaluationIn(frame)).propertyNames(code),
    async overrideReturn({ frame, code }) {
      const apply = overrideReturn(core.stopped());
      const result = await (await evaluationIn(frame)).one(code, 'truth', true);
      if (result.kind !== 'failed') return apply();
      throw new SessionError(result.problem.code === 'pending' ? { code: 'return-pending' } : result.problem);
    },
    recordedLines: async () => (plan.isRecording && core.stop ? recordedLines(core.stop) : 0),
    async travel(count) {
      return ids.show(core.select(await travel(recordedStop(), count)));
    },
    travelToBreakpoint: async (direction) =>
      ids.show(core.select(await travelToBreakpoint(recordedStop(), direction, plan))),
    async origin({ frame, code }) {
      const { stop } = ids.find(frame);
      const hasMissedThrows = core.run?.controllerOf(stop.thread)?.hasMissedThrows ?? true;
      const scene = { thread: stop.thread, skip, hasMissedThrows };
      const input = code ?? errorAt(stop, ids.frame(frame));
      return ids.show(core.select(await originStop(stop, input, await evaluationIn(frame), scene)));
    },
    present: () => ids.show(core.select(core.stopped().live ?? core.stopped())),
  };

  function recordedStop(): Stop {
    if (!plan.hasRecord) throw new SessionError({ code: 'not-recording' });
    return core.stopped();
  }

  function scopeOf(id: FrameId | undefined): Promise<Frame | undefined> {
    return core.scopeOf(ids.frame(id));
  }

  async function evaluationIn(id: FrameId | undefined): Promise<Evaluation> {
    return core.evaluation(ids.find(id).stop, await scopeOf(id));
  }

  async function withHandles(id: FrameId | undefined): Promise<Evaluation> {
    ids.find(id).stop.thread.hasHandles = true;
    return Object.assign(await evaluationIn(id), { givesHandles: true });
  }
}
