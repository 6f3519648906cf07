// The protocol's own test client, on the real executable. It keeps every event, so that none is missed between two waits.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import type { TestContext } from 'node:test';
import { DebugClient } from '@vscode/debugadapter-testsupport';
import type { DebugProtocol } from '@vscode/debugprotocol';
import { type Project, TSBUG } from '../support/project';

type Line = number | DebugProtocol.SourceBreakpoint;
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- each request and each event has a body of its own
type Body = any;

export class Editor extends DebugClient {
  readonly adapter: ReturnType<Project['start']>;
  readonly events: { event: string; body: Body }[] = [];
  private readonly taken = new Set<object>();
  /** Of the last stop. */
  threadId = 1;
  frames: DebugProtocol.StackFrame[] = [];

  constructor(
    readonly project: Project,
    context: TestContext,
    word = 'dap',
  ) {
    super(process.execPath, TSBUG, 'tsbug');
    this.adapter = project.start(process.execPath, [TSBUG, word], undefined, 'latin1');
    const { stdout, stdin } = this.adapter.child;
    const bytes = { on: (_name, listener) => stdout.on('data', (text) => listener(Buffer.from(text, 'latin1'))) };
    this.connect(bytes as never, stdin);
    context.after(async () => {
      stdin.end();
      assert.doesNotMatch((await this.adapter.ended).stderr + this.output(), /Internal error|dist\/dap\.js/);
    });
  }

  override emit(event: string, message?: { body?: Body }): boolean {
    if (message && 'event' in message) this.events.push({ event, body: message.body });
    return super.emit(event, message) || super.emit('any');
  }

  async ask(command: string, args?: object): Promise<Body> {
    const gone = this.adapter.ended.then(({ stderr }) => assert.fail(`The adapter left during ${command}: ${stderr}`));
    return (await Promise.race([this.send(command, args), gone])).body;
  }

  refusal(command: string, args?: object): Promise<string> {
    return this.ask(command, args).then(
      () => assert.fail(`${command} has succeeded`),
      (error) => this.project.relative(error.message),
    );
  }

  /** The first event of that name that no earlier call has taken. */
  async event(name: string, fits: (body: Body) => boolean = () => true): Promise<Body> {
    for (;;) {
      const found = this.events.find((each) => each.event === name && !this.taken.has(each) && fits(each.body));
      if (found) return (this.taken.add(found), found.body);
      const isOver = name === 'stopped' && this.events.some((each) => each.event === 'terminated');
      const more = !isOver && (await Promise.race([once(this, 'any'), this.adapter.ended.then(() => undefined)]));
      assert.ok(more, `No ${name} among ${JSON.stringify(this.events)}`);
    }
  }

  /** The client has no way to answer a request of the adapter's. */
  async answerRunInTerminal(): Promise<DebugProtocol.RunInTerminalRequestArguments> {
    const text = await this.adapter.waitFor(/\{"command":"runInTerminal".*?"seq":\d+\}/);
    const { seq, command, arguments: args } = JSON.parse(text.slice(text.lastIndexOf('{"command":"runInTerminal"')));
    const reply = JSON.stringify({ type: 'response', seq: 0, request_seq: seq, command, success: true, body: {} });
    this.adapter.child.stdin.write(`Content-Length: ${reply.length}\r\n\r\n${reply}`);
    return args;
  }

  output(category?: string): string {
    const fitting = this.events.filter(
      ({ event, body }) => event === 'output' && (category ?? body.category) === body.category,
    );
    return this.project.relative(fitting.map(({ body }) => body.output).join(''));
  }

  async lines(file: string, ...lines: Line[]): Promise<DebugProtocol.Breakpoint[]> {
    const breakpoints = lines.map((line) => (typeof line === 'number' ? { line } : line));
    return (await this.ask('setBreakpoints', { source: { path: this.project.path(file) }, breakpoints })).breakpoints;
  }

  /** As editors do it: `configure` runs between the launch and the start of the program. */
  async begin(fields: object, configure?: () => Promise<unknown>, traits: object = {}, way = 'launch'): Promise<void> {
    await this.ask('initialize', { adapterID: 'tsbug', supportsInvalidatedEvent: true, ...traits });
    await this.event('initialized');
    await this.ask(way, { cwd: this.project.folder, ...fields });
    await configure?.();
    await this.ask('configurationDone');
  }

  /** Runs the program to the first of these lines. */
  async runTo(program: string, ...lines: Line[]): Promise<string> {
    await this.begin({ program }, () => this.lines(program, ...lines));
    return this.stopped();
  }

  /** The next stop, as `REASON FILE:LINE`. */
  async stopped(): Promise<string> {
    const { reason, threadId } = await this.event('stopped');
    this.threadId = threadId;
    this.frames = (await this.ask('stackTrace', { threadId })).stackFrames;
    const [{ source, line }] = this.frames;
    return `${reason} ${source ? `${source.name}:${line}` : this.frames[0].name}`;
  }

  async move(command: string, more?: object): Promise<string> {
    await this.ask(command, { threadId: this.threadId, ...more });
    return this.stopped();
  }

  async finish(): Promise<number> {
    await this.ask('continue', { threadId: this.threadId });
    return this.exited();
  }

  async exited(): Promise<number> {
    const { exitCode } = await this.event('exited');
    await this.event('terminated');
    return exitCode;
  }

  async value(expression: string, context = 'watch', frame = 0): Promise<string> {
    return (await this.ask('evaluate', { expression, context, frameId: this.frames[frame].id })).result;
  }

  async scope(name = 'Local', frame = 0): Promise<{ variablesReference: number }> {
    return (await this.ask('scopes', { frameId: this.frames[frame].id })).scopes.find((scope) => scope.name === name);
  }

  async children(
    { variablesReference }: { variablesReference: number },
    page?: object,
  ): Promise<Record<string, DebugProtocol.Variable>> {
    const { variables } = await this.ask('variables', { variablesReference, ...page });
    return Object.fromEntries(variables.map((variable) => [variable.name, variable]));
  }

  async values(container: { variablesReference: number }, page?: object): Promise<Record<string, string>> {
    return Object.fromEntries(
      Object.values(await this.children(container, page)).map(({ name, value }) => [name, value]),
    );
  }
}

export const SHOP = {
  'prices.ts': `
    export interface Item { name: string; price: number }
    export const RATE: number = 2;
    export function costOf(item: Item): number {
      const taxed = item.price * RATE;

      return taxed;
    }
  `,
  'main.ts': `
    import { costOf, type Item, RATE } from './prices';
    const items: Item[] = [{ name: 'tea', price: 1 }, { name: 'jam', price: 2 }, { name: 'rye', price: 3 }];
    function total(list: Item[]): number {
      let sum = 0;
      for (const item of list) {
        sum += Math.max(round(0.4), costOf(item));
      }
      return sum;
    }
    function round(value: number): number {
      return Math.round(value);
    }
    console.log(total(items), RATE);
  `,
};
