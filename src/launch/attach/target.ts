import { UserError } from '../../support/errors';
import { type Address, listeningSockets } from '../../support/platform/processes/ports';
import { processInfo } from '../../support/platform/processes/info';

export type Target = { kind: 'process'; pid: number } | ({ kind: 'port' } & Address) | { kind: 'url'; url: string };

const HIGHEST_PORT = 65_535;
const FORMS = 'a PID, [HOST:]PORT or a ws:// URL';

/** What the words after `attach` name. */
export function parseTarget(words: string[]): Target {
  const [text, extra] = words;
  if (text === undefined) throw new UserError(`attach needs ${FORMS}.`);
  if (extra !== undefined)
    throw new UserError(`attach takes one target, and options go before it: "${extra}" is too much.`);
  if (/^wss?:\/\//i.test(text) && URL.canParse(text)) return { kind: 'url', url: new URL(text).href };
  if (/^[1-9]\d{0,8}$/.test(text)) return processOrPort(Number(text));
  const [, pid] = /^pid:([1-9]\d{0,8})$/i.exec(text) ?? [];
  if (pid !== undefined) return { kind: 'process', pid: Number(pid) };
  const [, host, port] = /^(?:http:\/\/)?(\[[\da-f:.]+\]|[\w.-]*):(\d+)\/?$/i.exec(text) ?? [];
  if (host === undefined || !(Number(port) >= 1 && Number(port) <= HIGHEST_PORT))
    throw new UserError(`Cannot attach to "${text}": that is not ${FORMS}.`);
  return { kind: 'port', host: host || '127.0.0.1', port: Number(port) };
}

export function isNode(name: string): boolean {
  return /^node(js)?([-.]?\d[\d.]*)?$/.test(name);
}

/** A bare number is looked up in the system's tables, so that nothing is signalled or dialled on a guess. */
function processOrPort(number: number): Target {
  const info = processInfo(number);
  const listening = listeningSockets().find(({ port }) => port === number);
  if (listening && info && isNode(info.name ?? 'node'))
    throw new UserError(`${number} is both a Node process and an open port. Say pid:${number} or localhost:${number}.`);
  if (listening) return { kind: 'port', ...listening };
  if (info || number > HIGHEST_PORT) return { kind: 'process', pid: number };
  throw new UserError(`There is no process ${number}, and nothing listens on port ${number}.`);
}
