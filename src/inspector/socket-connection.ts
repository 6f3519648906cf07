import type { EventEmitter } from 'node:events';
import type { Socket } from 'node:net';
import type ChromeRemoteInterface from 'chrome-remote-interface';
import { lazy } from '../support/lazy';
import { Connection } from './connection';
import { paddingFor, SocketPacer } from './socket-pacer';

/** The part of chrome-remote-interface's client that is used here. It offers no public way to its socket. */
interface Client extends EventEmitter {
  send(method: string, params: object, callback: (error: boolean | Error, response: { message: string }) => void): void;
  _ws: { _socket: Socket; close(): void };
}

// eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded while the program boots, not before
export const loadSocketClient = lazy(() => require('chrome-remote-interface') as typeof ChromeRemoteInterface);

// The frame's header, the id and the method.
const ENVELOPE = 80;
const ANSWERS_WITHIN = 1000;

/** A connection to the WebSocket of Node's inspector. */
export class SocketConnection extends Connection {
  private readonly socket: Socket;
  private readonly pacer: SocketPacer;
  private unanswered = 0;

  static async open(url: string): Promise<SocketConnection> {
    // With an empty description of the protocol, the client neither fetches nor builds methods that are never called.
    const protocol = { version: { major: '1', minor: '3' }, domains: [] };
    const client = await loadSocketClient()({ target: url, local: true, protocol });
    return new SocketConnection(client as unknown as Client);
  }

  private constructor(private readonly client: Client) {
    super();
    this.socket = client._ws._socket;
    // A tunnel or a network may fail without a word.
    this.socket.setKeepAlive(true, 1000);
    // Node can crash if the answer to its closing frame comes before it has finished sending that.
    client._ws.close = () => this.socket.end();
    this.pacer = new SocketPacer(this.socket);
    client.on('event', ({ method, params }: { method: string; params: unknown }) => this.received(method, params));
    client.on('disconnect', () => this.hangUp());
  }

  protected request(...[method, params, reply]: Parameters<Connection['request']>): void {
    const size = Buffer.byteLength(JSON.stringify(params)) + ENVELOPE;
    const padding = paddingFor(size);
    // V8 ignores a parameter that it does not know.
    const padded = padding === 0 ? params : { ...params, padding: ' '.repeat(padding) };
    this.unanswered++;
    this.pacer.send(size + padding, (onReply) =>
      this.client.send(method, padded, (error, response) => {
        // An Error is the socket's failure, and `true` is V8's refusal. The socket's own event closes the connection,
        // once all that had arrived is delivered.
        if (error instanceof Error) return;
        onReply();
        if (--this.unanswered === 0 && this.isClosed) this.socket.destroySoon();
        reply(error ? response : undefined, response);
      }),
    );
  }

  /** Node can crash if it has a reply to write just as the socket ends, so those that are due may come first. */
  protected disconnect(): void {
    if (this.unanswered === 0) this.socket.destroySoon();
    else setTimeout(() => this.socket.destroySoon(), ANSWERS_WITHIN).unref();
  }
}
