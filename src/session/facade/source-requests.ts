import { callsAt, placesOf, type SourceFile } from '../../sources';
import { waitingIn } from '../live/reload';
import { SessionError } from '../model/session-error';
import type { SessionCore } from '../session';
import { hasChangedOnDisk, mismatchOf } from '../v8/files/source-on-disk';
import type { Ids } from './ids';
import type { SourceInfo } from './info';
import type { SourceRequests } from './session';

export function sourceRequests(core: SessionCore, ids: Ids): SourceRequests {
  /** A path may stand for several texts, as after a reload. A later request means the one that was given out last. */
  const given = new Map<string, SourceFile>();
  return {
    async locate({ at, frame }) {
      const { file, line } = await core.locator(ids.frame(frame)).resolve(at);
      return file && line !== undefined ? { source: give(file), line } : undefined;
    },
    async sourceOf(frame) {
      const file = await ids.frame(frame)?.file();
      return file && give(file);
    },
    checkSource(path, looksAtDisk) {
      const file = fileAt(path);
      const mismatch = mismatchOf(file);
      if (mismatch) core.plan.notifier.warnOnce(mismatch);
      const isOnItsWay = core.stop && [...waitingIn(core.stop.thread).values()].some((edit) => edit.path === path);
      return { hasChanged: looksAtDisk && !isOnItsWay && hasChangedOnDisk(file) };
    },
    async callsOfLine() {
      const { frame } = core.stopped();
      const file = frame?.isReturning ? undefined : await frame?.file();
      if (!frame || !file) return [];
      const { line, column } = frame.position;
      return callsAt(file, file.lines.offsetOf({ lineNumber: line - 1, columnNumber: column - 1 }));
    },
    linesWithCode(path) {
      const places = placesOf(fileAt(path)).filter(({ unit }) => unit && unit.node.type !== 'ImportDeclaration');
      return [...new Set(places.map(({ line }) => line))];
    },
    async knownPlaces(frame) {
      const locator = core.locator(ids.frame(frame));
      return { paths: locator.loadedPaths(), functions: await locator.functionsOfCurrentFile() };
    },
  };

  function give(file: SourceFile): SourceInfo {
    given.set(file.path, file);
    return { path: file.path, text: file.text };
  }

  function fileAt(path: string): SourceFile {
    const file = given.get(path);
    if (!file) throw new SessionError({ code: 'no-file', name: path });
    return file;
  }
}
