import { canonicalPath, pathOfUrl } from '../../sources';
import { ROOT } from '../../support/platform/paths';
import { Frame } from '../v8/frame';
import { candidatePaths } from '../v8/script-index';
import type { Thread } from '../v8/thread';

const STACK_LINE = new RegExp(String.raw`^\s+at (?:async )?(?:(.+?) \()?((?:file://|node:|${ROOT}).*):(\d+):(\d+)\)?$`);
const NOT_KEPT = { kind: 'gone', reason: 'the locals of this throw were not kept' } as const;

/** The frames that an error's `stack` names. With source maps on, Node has put the positions of the sources there. */
export async function framesOfStack(thread: Thread, stack: string): Promise<Frame[]> {
  const scripts = [...thread.scripts.values()].reverse();
  const frames: Frame[] = [];
  for (const text of stack.split('\n')) {
    const [, functionName = '', url, lineText, columnText] = STACK_LINE.exec(text) ?? [];
    if (url === undefined) continue;
    const [path, line, column] = [canonicalPath(pathOfUrl(url)), Number(lineText), Number(columnText)];
    const written = scripts.find(
      (script) => candidatePaths(script, path).includes(path) && script.paths.includes(path),
    );
    const script = written ?? scripts.find((candidate) => candidate.path === path);
    let location = { scriptId: script?.id ?? '', lineNumber: line - 1, columnNumber: column - 1 };
    const code = await written?.load();
    const file = code?.isMapped ? code.file(path) : undefined;
    if (written && code && file) {
      const { start, end } = file.lines.span(line - 1);
      const mapping =
        code.mappingsIn(file, { start: start + column - 1, end })[0] ?? code.mappingsIn(file, { start, end })[0];
      location = mapping ? written.locationOf(code, mapping.generated) : { ...location, scriptId: '' };
    }
    const frame = new Frame(thread, { functionName, location }, NOT_KEPT);
    if (file || !script) frame.shownAt = { path, line, column };
    frames.push(frame);
  }
  return frames;
}
