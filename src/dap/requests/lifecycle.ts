import type { DebugProtocol } from '@vscode/debugprotocol';
import * as z from 'zod/mini';
import { findEntry } from '../../launch';
import { loadParser } from '../../sources';
import { UserError } from '../../support/errors';
import { inSpareTime } from '../../support/spare-time';
import { ATTACH, LAUNCH, UNSUPPORTED } from '../configuration';
import { type Handler, handler, type Handlers, type Later, maybe, parse } from '../handler';
import type { Parts } from '../parts';
import { EXCEPTION_FILTERS } from './exceptions';

type Way = 'launch' | 'attach';

const CAPABILITIES: DebugProtocol.Capabilities = {
  supportsConfigurationDoneRequest: true,
  supportsFunctionBreakpoints: true,
  supportsConditionalBreakpoints: true,
  supportsHitConditionalBreakpoints: true,
  supportsLogPoints: true,
  supportsDataBreakpoints: true,
  exceptionBreakpointFilters: EXCEPTION_FILTERS,
  supportsExceptionFilterOptions: true,
  supportsExceptionInfoRequest: true,
  supportsDelayedStackTraceLoading: true,
  supportsEvaluateForHovers: true,
  supportsClipboardContext: true,
  supportsSetVariable: true,
  supportsCompletionsRequest: true,
  completionTriggerCharacters: ['.'],
  supportsStepInTargetsRequest: true,
  supportsRestartFrame: true,
  supportsStepBack: true,
  supportsRestartRequest: true,
  supportsTerminateRequest: true,
  supportsCancelRequest: true,
  supportsANSIStyling: true,
};

const TRAITS = {
  linesStartAt1: maybe.flag,
  columnsStartAt1: maybe.flag,
  pathFormat: maybe.text,
  supportsRunInTerminalRequest: maybe.flag,
  supportsInvalidatedEvent: maybe.flag,
  supportsANSIStyling: maybe.flag,
};

export function lifecycleRequests({ session, editor, setup, run }: Parts, leave: () => void): Handlers {
  let asked: { way: Way; args: unknown } | undefined;
  let isConfigured = false;
  let isDebugged = true;
  const starter = (way: Way): Handler => ({
    async run(args, later) {
      if (asked) throw new UserError('This session has a program already. Start another session, or restart this one.');
      await start(way, args, later);
    },
  });
  return {
    initialize: handler(TRAITS, (traits, later) => {
      editor.traits = traits;
      later(() => editor.wire.tell('initialized'));
      inSpareTime([loadParser]);
      return CAPABILITIES;
    }),
    launch: starter('launch'),
    attach: starter('attach'),
    configurationDone: handler({}, (_args, later) => {
      if (asked && !isConfigured) later(letRun);
      isConfigured = true;
    }),
    restart: handler(
      { arguments: z.optional(z.unknown()) },
      async ({ arguments: fresh }, later) => {
        if (!asked) throw new UserError('Nothing has been launched.');
        const { stop } = session.status();
        await run.abandon();
        if (stop) editor.wire.tell('continued', { threadId: stop.thread.id, allThreadsContinued: true });
        await start(asked.way, fresh ?? asked.args, later).catch((error: unknown) => {
          later(() => editor.wire.tell('terminated'));
          throw error;
        });
      },
      'move',
    ),
    terminate: handler(
      {},
      async () => {
        const { state, isOwned } = session.status();
        if (state === 'starting' || state === 'ended' || !isOwned) {
          await run.abandon();
          return editor.wire.tell('terminated');
        }
        // Its handlers for the signal must be free to run.
        session.stopStopping();
        session.signalProgram('SIGTERM');
        await run.leaveStop();
      },
      'move',
    ),
    disconnect: handler(
      {},
      async (_args, later) => {
        later(leave);
        const wasLive = asked && session.status().state !== 'ended';
        await run.abandon();
        if (wasLive) editor.wire.tell('terminated');
      },
      'at-once',
    ),
  };

  async function start(way: Way, args: unknown, later: Later): Promise<void> {
    const fields = way === 'launch' ? parse(LAUNCH, args) : undefined;
    if (fields) setup.launch(fields);
    else setup.attach(parse(ATTACH, args));
    const firstStop = fields?.stopOnEntry && fields.program ? findEntry(fields.program) : undefined;
    session.prefer(setup.preferences);
    session.launch();
    await session.reached();
    await session.setRecording(setup.fields.record === true);
    if (firstStop !== undefined) session.stopAtStartOf(firstStop);
    else if (fields?.stopOnEntry) editor.say('"stopOnEntry" needs a "program" to stop in. Set a breakpoint instead.');
    for (const name of UNSUPPORTED)
      if (name in Object(args)) editor.say(`tsbug has no "${name}", and goes on without it.`);
    isDebugged = !fields?.noDebug;
    asked = { way, args };
    if (isConfigured) later(letRun);
  }

  function letRun(): void {
    if (session.status().state !== 'starting') return;
    run.follow();
    if (!isDebugged) session.stopStopping();
  }
}
