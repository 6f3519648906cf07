import { Connection } from './connection';

interface Message {
  id?: number;
  method?: string;
  params?: unknown;
  result?: unknown;
  error?: { message: string };
}

type Reply = Parameters<Connection['request']>[2];

/** The protocol over anything that carries whole messages as text. Its owner calls `deliver` and `hangUp`. */
export class ChannelConnection extends Connection {
  private lastId = 0;
  private readonly replies = new Map<number, Reply>();

  constructor(private readonly channel: { send(message: string): void; close(): void }) {
    super();
  }

  deliver(text: string): void {
    const { id, method, params, result, error } = JSON.parse(text) as Message;
    if (method !== undefined) return this.received(method, params);
    if (id === undefined) return;
    this.replies.get(id)?.(error, result);
    this.replies.delete(id);
  }

  protected request(method: string, params: object, reply: Reply): void {
    this.replies.set(++this.lastId, reply);
    // Node 20 garbles any other character on its way to a worker, which then never answers.
    const asAscii = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
    this.channel.send(JSON.stringify({ id: this.lastId, method, params }).replace(/[^ -~]/g, asAscii));
  }

  protected disconnect(): void {
    this.channel.close();
  }
}
