// A storm is a run of more throws than can be kept. A net behind the code that makes them tells when it is over.
import { checkpointAround, isLoop, isPlainlyOwn, pathTo } from '../../sources';
import type { Moves } from '../stepping/moves';
import type { Frame } from '../v8/frame';
import type { Pause } from '../v8/pause';

/** Where a frame leaves a loop or a statement, which ends at `end`. */
interface Exit {
  frame: Frame;
  end: number;
}

const NEAREST_FRAMES = 30;
// An exit that is passed more often is inside the storm.
const MOST_PASSES = 3;
// A function with a breakpoint is never optimised.
const LONGEST_WAIT = 10_000;

export class Storms {
  private readonly passes = new Map<string, number>();

  constructor(private readonly steps: Moves) {}

  /** Runs on from a throw. True once the loops that it is in, or the calls that led to it, have ended. */
  async outlast(thrown: Pause): Promise<boolean> {
    const untried = (await this.exitsFrom(thrown)).filter((exit) => this.passesOf(exit) < MOST_PASSES);
    if (untried.length === 0) return false;
    const nets = await Promise.all(untried.map(async (exit) => ({ ...exit, offsets: await placeBehind(exit) })));
    const pause = await this.steps.withNet(nets, () => this.untilNet());
    const at = pause.isAtNet ? await pause.top.load() : undefined;
    for (const net of nets) {
      if (!at || net.offsets.length === 0) this.passes.set(keyOf(net), MOST_PASSES);
      else if (net.frame.script === at.script && net.offsets.includes(at.offset))
        this.passes.set(keyOf(net), this.passesOf(net) + 1);
    }
    return pause.isAtNet;
  }

  private passesOf(exit: Exit): number {
    return this.passes.get(keyOf(exit)) ?? 0;
  }

  private async untilNet(): Promise<Pause> {
    const { thread } = this.steps;
    let isOverdue = false;
    const timer = setTimeout(() => {
      isOverdue = true;
      thread.inBackground(thread.connection.send('Debugger.pause'));
    }, LONGEST_WAIT).unref();
    try {
      for (;;) {
        const pause = await this.steps.go('resume', undefined, 'running');
        if (pause.isAtNet || isOverdue) return pause;
      }
    } finally {
      clearTimeout(timer);
    }
  }

  private async exitsFrom(thrown: Pause): Promise<Exit[]> {
    const awaiters = (await thrown.awaiters()).map(({ frame }) => frame);
    const frames: Frame[] = [];
    for (const frame of [...thrown.frames.slice(0, NEAREST_FRAMES), ...awaiters.slice(0, NEAREST_FRAMES)]) {
      if ((await frame.isUsers(this.steps.skip)) && !frames.some(({ body }) => body === frame.body)) frames.push(frame);
    }
    // What a loop calls ends with each pass, and so tells nothing.
    const innermostLoop = frames.findIndex(isInLoop);
    return frames.slice(innermostLoop === -1 ? Number(frames[0] === thrown.top) : innermostLoop).flatMap((frame) => {
      const loops = loopEnds(frame);
      return (loops.length > 0 ? loops : statementEnds(frame)).map((end) => ({ frame, end }));
    });
  }
}

function keyOf({ frame, end }: Exit): string {
  return `${frame.script?.id}:${end}`;
}

export function isInLoop(frame: Frame): boolean {
  return loopEnds(frame).length > 0;
}

function loopEnds({ at, body }: Frame): number[] {
  if (!at || !body) return [];
  const path = pathTo(at.code.syntax().program, at.offset);
  return path.slice(path.indexOf(body.node) + 1).flatMap((node) => (isLoop(node) ? [node.end] : []));
}

function statementEnds({ unit }: Frame): number[] {
  return unit ? [unit.span.end] : [];
}

/** The first place behind the exit where V8 can pause, if there is one. */
async function placeBehind({ frame: { at, body }, end }: Exit): Promise<number[]> {
  if (!at || !body) return [];
  const locations = await at.script.breakLocationsOfFunction({ start: at.offset, end: body.node.end + 1 });
  const usable = locations.filter((each) => isPlainlyOwn(body, each) && !checkpointAround(at.code, each.offset));
  // With none behind it, the function's last place serves: V8 optimises it again only after it has had a breakpoint.
  const place = usable.find(({ offset }) => offset >= end) ?? usable.at(-1);
  return place ? [place.offset] : [];
}
