import { type BacktraceOptions, frameRow } from '../../session/stops/backtrace';
import { UserError } from '../../support/errors';
import type { Context } from '../command';
import { showCurrentLines } from './listing';

export function backtraceOptions({ session, settings }: Context): BacktraceOptions {
  return {
    selected: session.frame,
    withArguments: settings.callstyle === 'long',
    withLocals: false,
    skip: session.plan.skip,
    evaluationIn: (frame) => session.evaluation(frame),
  };
}

export async function selectFrame(context: Context, index: number): Promise<void> {
  const { session } = context;
  const frames = await session.stopped().frames();
  const frame = frames[index];
  if (!frame) throw new UserError(`There is no frame ${index}. The outermost one is ${frames.length - 1}.`);
  await frame.load();
  session.frame = frame;
  context.listing = undefined;
  context.report({ kind: 'backtrace', rows: [await frameRow(frame, index, backtraceOptions(context))] });
  if (session.stop?.replay && index > 0 && frame.hasValues) context.say('Its values are from the start of this line.');
  if (context.settings.autolist) await showCurrentLines(context);
}

/** Moves over the user's frames: outwards for a positive count. It goes as far as it can. */
export async function moveFrames(context: Context, count: number): Promise<void> {
  const { session } = context;
  const frames = await session.stopped().frames();
  const from = session.frame ? frames.indexOf(session.frame) : -1;
  const direction = Math.sign(count);
  let to = from;
  for (let index = from + direction, left = Math.abs(count); left > 0 && frames[index]; index += direction) {
    if (!(await frames[index]?.isUsers(session.plan.skip))) continue;
    to = index;
    left--;
  }
  // Below the user's innermost frame lies the package that threw, or that was interrupted.
  if (to === from && direction < 0 && from > 0) to = Math.max(0, from + count);
  if (to === from) throw new UserError(`This is the ${direction > 0 ? 'outermost' : 'innermost'} frame.`);
  await selectFrame(context, to);
}

/** Stepping counts in the selected frame, so that must be on the stack that runs. */
export function requireRunningFrame({ session }: Context, command: string): void {
  const { frame, stop } = session;
  if (stop?.replay)
    throw new UserError(`${command} does not work in a replay. "step" goes forward, and "step reset" to the present.`);
  if (!frame) throw new UserError(`${command} needs a frame, and none of your code is running. Use step or continue.`);
  if (!stop?.pause?.frames.includes(frame))
    throw new UserError(`${command} cannot count in an async caller. Use finish, or go down.`);
}
