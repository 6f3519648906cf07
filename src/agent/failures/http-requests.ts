import type { AsyncLocalStorage } from 'node:async_hooks';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { withoutStubs } from '../../support/program-realm';
import { nodeInternal } from '../node/node-internals';
import type { KeptThrow, Throws } from '../throws/throws';

export interface FailedRequest {
  /** The method and the path. */
  name: string;
  status: number;
  error: unknown;
  /** Its throw for this request. Others may throw the same value before the reply is sent. */
  kept?: KeptThrow;
}

interface Request {
  name: string;
  escaped?: { error: unknown; kept?: KeptThrow; isFinal: boolean };
}

interface Message {
  request: IncomingMessage;
  response: ServerResponse;
}

const START = 'http.server.request.start';
const FINISH = 'http.server.response.finish';
const LONGEST_PATH = 200;

/** Follows each request of a `node:http` server through its async context, whichever framework answers it. */
export class HttpRequests {
  private storage?: AsyncLocalStorage<Request>;
  private readonly open = new WeakMap<object, Request>();

  /** `answered` is called for each reply, with the failure if there is one. */
  constructor(
    private readonly throws: Throws,
    private readonly answered: (failure?: FailedRequest) => void,
  ) {}

  watch(isOn: boolean): void {
    if (isOn === (this.storage !== undefined)) return;
    withoutStubs(() => {
      const channels = nodeInternal<typeof import('node:diagnostics_channel')>('diagnostics_channel');
      const change = isOn ? channels.subscribe : channels.unsubscribe;
      change(START, this.started);
      change(FINISH, this.finished);
      this.storage?.disable();
      this.storage = isOn ? new (process.getBuiltinModule('node:async_hooks').AsyncLocalStorage)() : undefined;
    });
  }

  isInRequest(): boolean {
    return this.storage?.getStore() !== undefined;
  }

  /**
   * The error leaves the user's code. It is final if none of that code is further out, to try something else. What is
   * thrown after that, as when React calls a component again to find its place, is not the cause.
   */
  escapes(error: unknown, isFinal: boolean): void {
    const request = this.storage?.getStore();
    if (!request || request.escaped?.isFinal) return;
    const first = request.escaped && Object.is(request.escaped.error, error) ? request.escaped.kept : undefined;
    request.escaped = { error, kept: first ?? this.throws.latestOf(error), isFinal };
  }

  private readonly started = (message: unknown): void => {
    const { method, url = '' } = (message as Message).request;
    // The query is left out, as it often holds a token.
    const request = { name: `${method} ${url.replace(/\?[^]*/, '').slice(0, LONGEST_PATH)}` };
    this.open.set((message as Message).response, request);
    this.storage?.enterWith(request);
  };

  private readonly finished = (message: unknown): void => {
    const { response } = message as Message;
    const request = this.open.get(response);
    const escaped = request?.escaped;
    const status = response.statusCode;
    // A connection that is kept alive would keep the error's locals alive too.
    if (request) request.escaped = undefined;
    this.answered(
      escaped && status >= 500 ? { name: request.name, status, error: escaped.error, kept: escaped.kept } : undefined,
    );
  };
}
