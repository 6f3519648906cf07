import type { DebugProtocol } from '@vscode/debugprotocol';
import * as z from 'zod/mini';
import type { StackEntry, StopInfo, ThreadInfo } from '../../session';
import { UserError } from '../../support/errors';
import { handler, type Handlers, maybe, whole } from '../handler';
import type { Parts } from '../parts';

export function stackRequests({ session, editor, run }: Parts): Handlers {
  const warnedOf = new Set<string>();
  return {
    threads: handler({}, (): DebugProtocol.ThreadsResponse['body'] => ({
      threads: session.threads().map((thread) => ({ id: thread.id, name: nameOf(thread) })),
    })),
    stackTrace: handler(
      { threadId: whole, startFrame: maybe.whole, levels: maybe.whole },
      async ({ threadId, startFrame = 0, levels }): Promise<DebugProtocol.StackTraceResponse['body']> => {
        const stop = await run.stopOf(threadId);
        const end = levels ? startFrame + levels : Infinity;
        // With one more than was asked for, the total tells the editor that there are more.
        const frames = framesOf(stop, await session.stack(stop.id, end + 1), end + 1);
        if (startFrame === 0) await checkSource(stop);
        return { stackFrames: frames.slice(startFrame, end), totalFrames: frames.length };
      },
    ),
    source: handler(
      {
        sourceReference: maybe.whole,
        source: z.optional(z.object({ path: maybe.text, sourceReference: maybe.whole })),
      },
      async ({ sourceReference, source }): Promise<DebugProtocol.SourceResponse['body']> => {
        const file = editor.pathOf({ sourceReference, ...source });
        const found = await session.locate({ at: { kind: 'line', file, line: 1 } });
        if (!found) throw new UserError(`The text of ${file} can be read only while the program is stopped.`);
        return {
          content: found.source.text,
          mimeType: /\.[cm]?tsx?$/.test(file) ? 'text/typescript' : 'text/javascript',
        };
      },
    ),
  };

  function nameOf({ label, pid, threadId }: ThreadInfo): string {
    return `${editor.shown(label)} [${threadId === 0 ? pid : `worker in ${pid}`}]`;
  }

  /** An editor shows the first frame, so that is the stop's own. Any of the user's before it follow the others. */
  function framesOf(stop: StopInfo, entries: StackEntry[], limit: number): DebugProtocol.StackFrame[] {
    const { references } = run;
    const label = (name: string): DebugProtocol.StackFrame => ({
      ...{ id: references.ofLabel(stop.thread.id), name, line: 0, column: 0 },
      presentationHint: 'label',
    });
    const first = Math.max(
      0,
      entries.findIndex(({ id }) => id === stop.frame?.id),
    );
    const [before, own] = [entries.slice(0, first), entries.slice(first)];
    const others = own.length < limit && before.some(({ isUsers }) => isUsers) ? before : [];
    const ordered = [
      ...own.map((entry, index) => (index === 0 ? { ...entry, heading: undefined } : entry)),
      ...others.map((entry, index) => (index === 0 ? { ...entry, heading: 'Later' } : entry)),
    ];
    const frames = ordered.flatMap((entry): DebugProtocol.StackFrame[] => {
      const { source, line, column = 0 } = editor.placeOf(entry);
      const frame: DebugProtocol.StackFrame = {
        ...{ id: references.ofFrame(stop.thread.id, entry.id), name: entry.function, line, column },
        source: entry.isUsers ? source : { ...source, presentationHint: 'deemphasize', origin: 'Skipped code' },
        presentationHint: entry.isUsers ? 'normal' : 'subtle',
        canRestart: entry.isRunning && entry.isUsers,
      };
      return entry.heading === undefined ? [frame] : [label(entry.heading.split('\n')[0] ?? ''), frame];
    });
    return frames.length > 0 ? frames : [label('None of your code is running')];
  }

  /** The editor shows the file as it is on disk. */
  async function checkSource({ frame }: StopInfo): Promise<void> {
    const source = frame && (await session.sourceOf(frame.id));
    if (!source || !session.checkSource(source.path, true).hasChanged || warnedOf.has(source.text)) return;
    warnedOf.add(source.text);
    editor.say(
      `${editor.shown(source.path)} has changed since it loaded, so lines may not match. Restart to run the new code.`,
      'important',
    );
  }
}
