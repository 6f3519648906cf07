// Finds the URL of a running program's inspector.
import { createServer } from 'node:net';
import { setTimeout as delay } from 'node:timers/promises';
import { codeOf, messageOf, UserError } from '../../support/errors';
import { type Address, listeningSockets } from '../../support/platform/processes/ports';
import {
  commandLineOf,
  environmentOf,
  hasNoHandlerFor,
  hasOwnNetwork,
  isAlive,
  processInfo,
} from '../../support/platform/processes/info';
import { askForInspector, INSPECTOR_REQUEST } from '../../support/platform/processes/signals';
import { isNode } from './target';

export const ANSWER_WITHIN = 3000;
const DEFAULT_PORT = 9229;
const LOOPBACK = '127.0.0.1';
const LONGEST_LIST = 64 * 1024;

const CAUSES: Record<string, string> = {
  ECONNREFUSED: 'nothing listens there',
  ENOTFOUND: 'there is no such host',
  EAI_AGAIN: 'the host name cannot be looked up',
  ECONNRESET: 'the connection was closed. If that is a tunnel, nothing listens at its far end',
  ABORT_ERR: 'it does not answer',
};

export function causeOfFailure(error: unknown): string {
  const code = codeOf(error) ?? '';
  return CAUSES[code] ?? (code.startsWith('HPE_') ? 'that is not a Node inspector' : messageOf(error));
}

export async function urlAt({ host, port }: Address): Promise<string> {
  const refuse = (cause: string): UserError => new UserError(`Cannot attach to ${host}:${port}: ${cause}.`);
  const list = await fetchList(host, port).catch((error: unknown) => Promise.reject(refuse(causeOfFailure(error))));
  // Only the path is taken: behind a tunnel the program does not know the address by which it is reached.
  const path = /"webSocketDebuggerUrl":\s*"ws:\/\/[^/"]*(\/[\w-]+)"/.exec(list)?.[1];
  if (path === undefined) throw refuse('that is not a Node inspector, or it keeps its URL private');
  return `ws://${host}:${port}${path}`;
}

function fetchList(host: string, port: number): Promise<string> {
  // Node's inspector refuses a request that names any other host.
  const options = { headers: { host: 'localhost' }, agent: false, signal: AbortSignal.timeout(ANSWER_WITHIN) };
  // Not imported, which every launch would wait for.
  const { get } = process.getBuiltinModule('node:http');
  return new Promise((resolve, reject) => {
    get(`http://${host}:${port}/json/list`, options, (response) => {
      let text = '';
      response.setEncoding('utf8').on('error', reject);
      response.on('data', (more: string) => (text += more).length > LONGEST_LIST && response.destroy());
      response.on('close', () => resolve(text));
    }).on('error', reject);
  });
}

/** The inspector of a process of this machine, which is opened if it is closed. */
export async function urlOfProcess(pid: number): Promise<{ url: string; wasClosed: boolean }> {
  const refuse = (cause: string): UserError => new UserError(`Cannot attach to process ${pid}: ${cause}.`);
  const obstacle = obstacleTo(pid);
  if (obstacle) throw refuse(obstacle);
  const before = listeningSockets(pid);
  const { port, isAsked } = inspectorOptions(pid);
  const named = before.find((address) => address.port === port);
  const open = await firstInspector(named ? [named] : isAsked ? before : []);
  if (open !== undefined) return { url: open, wasClosed: false };
  const all = listeningSockets();
  // The system's tool for that may be missing. The port that opens on request is then known only by having been free.
  const isBlind = all.length === 0 && port !== 0;
  if (isBlind ? !(await isFree(port)) : all.some((address) => address.port === port))
    throw refuse(`its inspector would use port ${port}, which is taken. Free that, or start it with --inspect-port=0`);
  if (!askForInspector(pid)) throw refuse('it is not Node, or it is run by another user or as an administrator');
  for (const deadline = performance.now() + ANSWER_WITHIN; performance.now() < deadline; await delay(10)) {
    const fresh = listeningSockets(pid).filter((address) => !before.some((known) => known.port === address.port));
    const url = await firstInspector(isBlind ? [{ host: LOOPBACK, port }] : fresh);
    if (url !== undefined) return { url, wasClosed: true };
    if (!isAlive(pid)) throw refuse('it has ended');
  }
  // Last, as the program's own servers get a request too. It may have opened the inspector from its code.
  const url = await firstInspector(before);
  if (url !== undefined) return { url, wasClosed: false };
  throw refuse(
    `${INSPECTOR_REQUEST} opened no inspector. It may handle that signal itself, or be inside a blocking call`,
  );
}

function isFree(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const server = createServer().on('error', () => resolve(false));
    server.listen(port, LOOPBACK, () => server.close(() => resolve(true)));
  });
}

/** SIGUSR1 ends most programs, and a Node that was told to leave the signal alone. */
function obstacleTo(pid: number): string | undefined {
  const info = processInfo(pid);
  if (!info) return 'there is no such process';
  if (pid === process.pid) return 'that is this debugger';
  if (info.name !== undefined && !isNode(info.name)) return `it is ${info.name}, not Node`;
  try {
    process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM' ? 'it belongs to another user' : 'it has ended';
  }
  if (hasNoHandlerFor(pid, 'SIGUSR1') && !inspectorOptions(pid).isAsked)
    return 'it does not take SIGUSR1. Start it with --inspect';
  if (hasOwnNetwork(pid))
    return 'it has a network of its own, as in a container. Run tsbug in there, or attach by port';
  return undefined;
}

/** The inspector of a process that has run none of its code, and so listens for nothing else. */
export function urlIfOpen(pid: number): Promise<string | undefined> {
  return firstInspector(listeningSockets(pid));
}

/** The port that the process's options name, and whether they ask for the inspector from the start, and to wait for it. */
export function inspectorOptions(pid: number): { port: number; isAsked: boolean; waits: boolean } {
  const words = `${environmentOf(pid)?.NODE_OPTIONS ?? ''} ${commandLineOf(pid)}`;
  const ports = [
    ...words.matchAll(/\s?--(?:inspect(?:-brk|-wait)?=|(?:inspect|debug)-port[= ])(?:\S*:)?(\d+)(?=\s|$)/g),
  ];
  const [isAsked, waits] = [/--inspect(-brk|-wait)?(=|\s|$)/.test(words), /--inspect-(brk|wait)(=|\s|$)/.test(words)];
  return { port: Number(ports.at(-1)?.[1] ?? DEFAULT_PORT), isAsked, waits };
}

async function firstInspector(addresses: Address[]): Promise<string | undefined> {
  for (const address of addresses) {
    try {
      return await urlAt(address);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
    }
  }
  return undefined;
}
