import { stripVTControlCharacters } from 'node:util';
import { type Context, displayValues, fileOf, inWords, shownRow } from '../commands';
import type { StopInfo } from '../session';
import { lastLinesOf } from '../sources';
import type { Local, Panel } from './output/panel';

const FRAMES = 20;

/** The values of one call's variables, by name. */
type Values = Map<string, string>;

/** Gathers what `set sticky` shows, and remembers the values of the stop before. */
export class Sticky {
  private earlier = new Map<string, Values>();
  private present = new Map<string, Values>();
  /** The panel of the last stop, until a command may have outdated it. Gathering it again would run the displays again. */
  private fresh?: Panel;

  /** The panel for a stop that is being announced. */
  async atStop(context: Context): Promise<Panel | undefined> {
    [this.earlier, this.present] = [
      new Map([...this.earlier, ...this.present].slice(-FRAMES)),
      new Map<string, Values>(),
    ];
    return (this.fresh = await this.gather(context));
  }

  async atPrompt(context: Context): Promise<Panel | undefined> {
    return this.fresh ?? this.gather(context);
  }

  commandBegins(): void {
    this.fresh = undefined;
  }

  /** Undefined unless the setting is on and a frame with source is selected. */
  private async gather(context: Context): Promise<Panel | undefined> {
    const { session, frame, stop, settings } = context;
    const source = settings.sticky && stop && frame && (await session.sourceOf(frame.id));
    if (!source) return undefined;
    const file = fileOf(source);
    const detail = { withArguments: false, withLocals: false, limit: FRAMES, selected: frame.id };
    const [variables, rows, displays, call] = await Promise.all([
      frame.hasValues ? session.variables({ frame: frame.id, which: 'local' }) : [],
      session.backtrace(stop.id, detail),
      displayValues(context),
      callOf(context, stop),
    ]);
    const values = inWords(variables).map(({ name, value }) => ({ name, value: stripVTControlCharacters(value) }));
    const lines = lastLinesOf(
      file,
      frame,
      values.map(({ name }) => name),
    );
    const before = this.earlier.get(call);
    this.present.set(
      call,
      new Map(values.filter(({ name }) => lines.has(name)).map(({ name, value }) => [name, value])),
    );
    const locals = values.flatMap(({ name, value }): Local[] => {
      const [line, was] = [lines.get(name), before?.get(name)];
      return line === undefined ? [] : [{ name, value, line, was: was === value ? undefined : was }];
    });
    return { file, line: frame.line, locals, stack: rows.map(shownRow), displays };
  }
}

/** Tells a call from those of other functions, and from those of its own further down the stack. */
async function callOf({ session, frame }: Context, stop: StopInfo): Promise<string> {
  if (!frame) return '';
  const frames = await session.frames(stop.id);
  const below = frames.slice(frames.findIndex(({ id }) => id === frame.id)).filter(({ isUsers }) => isUsers);
  const name = await session.functionName(frame.id);
  const names = await Promise.all(below.slice(0, FRAMES).map(({ id }) => session.functionName(id)));
  return `${stop.thread.id} ${frame.path} ${name} ${names.filter((each) => each === name).length}`;
}
