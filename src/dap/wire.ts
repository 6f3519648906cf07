import { PassThrough, Writable } from 'node:stream';
import { Event, Response } from '@vscode/debugadapter/lib/messages';
import { ProtocolServer } from '@vscode/debugadapter/lib/protocol';
import type { DebugProtocol } from '@vscode/debugprotocol';
import { codeOf, messageOf, UserError } from '../support/errors';
import { writeAll } from '../support/write-all';
import { FrameReader } from './framing';

export type Request = Pick<DebugProtocol.Request, 'seq' | 'command'> & { arguments?: unknown };

interface Events {
  initialized: undefined;
  stopped: DebugProtocol.StoppedEvent['body'];
  continued: DebugProtocol.ContinuedEvent['body'];
  exited: DebugProtocol.ExitedEvent['body'];
  terminated: undefined;
  thread: DebugProtocol.ThreadEvent['body'];
  output: DebugProtocol.OutputEvent['body'];
  breakpoint: DebugProtocol.BreakpointEvent['body'];
  invalidated: DebugProtocol.InvalidatedEvent['body'];
}

export interface WireListener {
  request(request: Request): void;
  /** The editor has gone. */
  closed(): void;
}

const ANSWER_WITHIN = 30_000;

/** The protocol on stdin and stdout. */
export class Wire extends ProtocolServer {
  constructor(private readonly listener: WireListener) {
    super();
  }

  listen(): void {
    const reader = new FrameReader({
      message: (text) => this.receive(text),
      malformed: (cause) => this.refuse({}, cause),
    });
    // The write waits, so a program that prints faster than the editor reads is slowed down, and fills no memory.
    const write = (bytes: Buffer, _encoding: string, done: () => void): void => {
      try {
        writeAll(1, bytes);
      } catch (error) {
        if (!codeOf(error)) throw error;
        this.listener.closed();
      }
      done();
    };
    this.start(new PassThrough(), new Writable({ write }));
    process.stdin.on('data', (chunk: Buffer) => reader.push(chunk));
    for (const event of ['end', 'error']) process.stdin.on(event, () => this.listener.closed());
  }

  tell<Name extends keyof Events>(name: Name, body?: Events[Name]): void {
    this.sendEvent(new Event(name, body));
  }

  answer(request: Request, body: object | undefined): void {
    this.sendResponse(Object.assign(new Response(request as DebugProtocol.Request), { body }));
  }

  /** `isShown` has the editor put it before the user, for a request whose failure it would else pass over. */
  refuse({ seq, command }: Partial<Request>, text: string, isShown = false): void {
    const request = { seq: Number.isInteger(seq) ? seq : 0, command: typeof command === 'string' ? command : '' };
    // As a variable, the text keeps its braces.
    const error = { id: 1, format: '{text}', variables: { text }, showUser: isShown };
    const body = /[{}]/.test(text) ? { error } : { error: { id: 1, format: text, showUser: isShown } };
    this.sendResponse(Object.assign(new Response(request as DebugProtocol.Request, text), { body }));
  }

  /** Asks the editor to run a command in one of its terminals. */
  runInTerminal(args: DebugProtocol.RunInTerminalRequestArguments): Promise<void> {
    return new Promise((resolve, reject) =>
      this.sendRequest('runInTerminal', args, ANSWER_WITHIN, ({ success, message }) =>
        success
          ? resolve()
          : reject(new UserError(`The editor has opened no terminal: ${message}. Try "console": "internalConsole".`)),
      ),
    );
  }

  protected override dispatchRequest(request: Request): void {
    if (Number.isInteger(request.seq) && typeof request.command === 'string') this.listener.request(request);
    else this.refuse(request, 'A request needs a whole number as its "seq", and a "command".');
  }

  private receive(text: string): void {
    let message: Partial<DebugProtocol.Request> | null;
    try {
      message = JSON.parse(text) as typeof message;
    } catch (error) {
      return this.refuse({}, `A message is not JSON: ${messageOf(error)}.`);
    }
    if (message?.type === 'request' || message?.type === 'response')
      this.handleMessage(message as DebugProtocol.Request);
    else this.refuse(message ?? {}, 'A message needs the "type" "request" or "response".');
  }
}
