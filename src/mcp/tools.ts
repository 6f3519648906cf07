import { resolve } from 'node:path';
import type { CallToolResult, McpServer, ServerContext } from '@modelcontextprotocol/server';
import * as z from 'zod';
import { parseWords } from '../commands';
import type { Streams } from '../launch';
import type { Invocation } from '../repl';
import { causeOf, UserError } from '../support/errors';
import { Debugging } from './debugging';
import { COMMAND, END, INTERRUPT, START } from './descriptions';
import { clipped } from './excerpt';
import { REPLY, type Reply, replyText } from './reply';

/** Reads the words of a command line. For `--help` and `--version` it gives their text. */
export type ReadArguments = (
  args: string[],
) => string | ((streams: Streams, warn: (text: string) => void) => Invocation);

// Many clients give up on a call after a minute.
const [USUAL_WAIT, LONGEST_WAIT, WAIT_FOR_PAUSE] = [15, 50, 5];
const LONGEST_COMMAND = 10_000;
const LONGEST_ERROR = 2000;

const wait = z
  .number()
  .min(0)
  .max(LONGEST_WAIT)
  .optional()
  .describe(`Seconds to wait for a stop before answering "running". By default ${USUAL_WAIT}.`);

/** The four tools, and the session that they share. */
export class Tools {
  private debugging?: Debugging;
  private last?: { stopId?: number; scene: string };
  private queue: Promise<unknown> = Promise.resolve();
  private readonly folder = process.cwd();

  constructor(private readonly readArguments: ReadArguments) {}

  offerOn(server: McpServer): void {
    const startInput = z.object({
      args: z
        .union([z.array(z.string()), z.string()])
        .describe('A list of words, or one string that is split at spaces outside quotes.'),
      cwd: z
        .string()
        .optional()
        .describe('The folder of the project. By default, the one that this server was started in.'),
      wait,
    });
    const commandInput = z.object({
      command: z.string().max(LONGEST_COMMAND).describe('Empty to wait for a running program.'),
      wait,
    });
    const common = { outputSchema: REPLY };
    server.registerTool(
      'start',
      { ...common, description: START, inputSchema: startInput },
      ({ args, cwd, wait }, context) => this.inTurn(() => this.answer(() => this.start(args, cwd), wait, context)),
    );
    server.registerTool(
      'command',
      { ...common, description: COMMAND, inputSchema: commandInput },
      ({ command, wait }, context) =>
        this.inTurn(() => this.answer(() => command.trim() === '' || this.current().send(command), wait, context)),
    );
    server.registerTool(
      'interrupt',
      { ...common, description: INTERRUPT, inputSchema: z.object({}) },
      (_none, context) => this.answer(() => (this.current().interrupt(), true), WAIT_FOR_PAUSE, context),
    );
    server.registerTool('end', { ...common, description: END, inputSchema: z.object({}) }, async () => {
      const { debugging } = this;
      await this.close();
      const { output, warnings } = debugging?.takeReply() ?? {};
      return this.resultOf({
        state: 'ended',
        output,
        warnings,
        result: debugging ? 'The session has ended.' : 'No session was open.',
      });
    });
  }

  async close(): Promise<void> {
    const { debugging } = this;
    await debugging?.end();
    if (this.debugging === debugging) this.debugging = undefined;
  }

  private async start(args: string | string[], cwd = ''): Promise<boolean | Reply> {
    const words = typeof args === 'string' ? parseWords(args) : args;
    const invocation = this.readArguments(words[0] === 'tsbug' ? words.slice(1) : words);
    if (typeof invocation === 'string')
      return { ...(this.debugging?.takeReply() ?? { state: 'ended' }), result: invocation };
    await this.close();
    const folder = resolve(this.folder, cwd);
    try {
      process.chdir(folder);
    } catch (error) {
      throw new UserError(`Cannot use ${folder} as "cwd": ${causeOf(error)}.`);
    }
    this.last = undefined;
    this.debugging = new Debugging(invocation);
    return true;
  }

  /** `act` gives a reply of its own, or whether there is anything to wait for. */
  private async answer(
    act: () => Promise<boolean | Reply> | boolean,
    seconds = USUAL_WAIT,
    { mcpReq }: ServerContext,
  ): Promise<CallToolResult> {
    mcpReq.signal.throwIfAborted();
    try {
      const outcome = await act();
      if (typeof outcome === 'object') return this.resultOf(outcome);
      const debugging = this.current();
      if (outcome) await debugging.settle(seconds, mcpReq.signal);
      return this.resultOf(debugging.takeReply());
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      return this.resultOf({
        ...(this.debugging?.takeReply() ?? { state: 'ended' }),
        error: clipped(error.message, LONGEST_ERROR),
      });
    }
  }

  private resultOf(reply: Reply): CallToolResult {
    const [stopId, scene] = [
      this.debugging?.stopId,
      JSON.stringify([reply.stop, reply.listing, reply.locals, reply.displays]),
    ];
    const text = replyText(
      reply,
      stopId !== this.last?.stopId ? 'nothing' : scene === this.last?.scene ? 'scene' : 'stop',
    );
    this.last = reply.stop && { stopId, scene };
    return { content: [{ type: 'text', text }], structuredContent: reply, isError: reply.error !== undefined };
  }

  private current(): Debugging {
    if (!this.debugging) throw new UserError('No session is open. Call "start" first.');
    return this.debugging;
  }

  /** An assistant may send several calls at once, and means them in order. */
  private inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const done = this.queue.then(work);
    // The caller hears of a failure. The next call goes ahead all the same.
    this.queue = Promise.allSettled([done]);
    return done;
  }
}
