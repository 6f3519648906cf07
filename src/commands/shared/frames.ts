import { type BacktraceRow, type Detail, type FrameId, SessionError, type StopId } from '../../session';
import { UserError } from '../../support/errors';
import type { Context, ShownRow } from '../command';
import { inWords } from './evaluate';
import { autolist } from './listing';

type Frames = { id: FrameId; isUsers: boolean }[];

export function stopIdOf({ stop }: Context): StopId {
  if (!stop) throw new SessionError({ code: 'not-stopped' });
  return stop.id;
}

export function detailOf({ settings }: Context): Detail {
  return { withArguments: settings.callstyle === 'long', withLocals: false };
}

export function shownRow(row: BacktraceRow): ShownRow {
  if (!('index' in row)) return row;
  const { arguments: given, locals, ...place } = row;
  return { ...place, arguments: given && inWords(given, true), locals: locals && inWords(locals) };
}

/** `selected` is -1 if no frame is. */
export async function stackOf(context: Context): Promise<{ frames: Frames; selected: number }> {
  const frames = await context.session.frames(stopIdOf(context));
  return { frames, selected: frames.findIndex(({ id }) => id === context.frame?.id) };
}

export async function selectFrame(context: Context, frames: Frames, index: number): Promise<void> {
  const id = frames[index]?.id;
  if (id === undefined) throw new UserError(`There is no frame ${index}. The outermost one is ${frames.length - 1}.`);
  const { frame, row } = await context.session.frame(id, detailOf(context));
  context.frame = frame;
  context.listing = undefined;
  context.report({ kind: 'backtrace', rows: [shownRow(row)] });
  if (context.stop?.replay && index > 0 && frame.hasValues) context.say('Its values are from the start of this line.');
  await autolist(context);
}

/** Moves over the user's frames: outwards for a positive count. It goes as far as it can. */
export async function moveFrames(context: Context, count: number): Promise<void> {
  const { frames, selected: from } = await stackOf(context);
  const direction = Math.sign(count);
  let to = from;
  for (let index = from + direction, left = Math.abs(count); left > 0 && frames[index]; index += direction) {
    if (!frames[index]?.isUsers) continue;
    to = index;
    left--;
  }
  // Below the user's innermost frame lies the package that threw, or that was interrupted.
  if (to === from && direction < 0 && from > 0) to = Math.max(0, from + count);
  if (to === from) throw new UserError(`This is the ${direction > 0 ? 'outermost' : 'innermost'} frame.`);
  await selectFrame(context, frames, to);
}

/** Throws where the stop shows a throw whose frames cannot run on. */
export function requireMovable({ stop }: Context, command: string): void {
  if (stop?.origin)
    throw new UserError(`${command} does not work at the origin of an error. "origin back" returns to the present.`);
  if (stop?.hasPassed)
    throw new UserError(`${command} cannot go on from this stop, as its code has run on. Use "continue".`);
  if (stop?.failure)
    throw new UserError(
      `${command} cannot go on from a failure. "continue" runs to the next one. To step through this one, set a breakpoint and "restart".`,
    );
  if (stop?.crash) throw new UserError(`${command} cannot go on after a crash. "restart" runs the program again.`);
}

/** Stepping counts in the selected frame, so that must be on the stack that runs. */
export function requireRunningFrame(context: Context, command: string): void {
  const { frame, stop } = context;
  requireMovable(context, command);
  if (stop?.replay)
    throw new UserError(`${command} does not work in a replay. "step" goes forward, and "step reset" to the present.`);
  if (!frame) throw new UserError(`${command} needs a frame, and none of your code is running. Use step or continue.`);
  if (frame.isTopLevel)
    throw new UserError(`${command} cannot count in a top level that has run. Use step, or "frame 0".`);
  if (!frame.isRunning) throw new UserError(`${command} cannot count in an async caller. Use finish, or go down.`);
}
