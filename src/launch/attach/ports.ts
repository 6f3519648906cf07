import { readdirSync, readlinkSync } from 'node:fs';
import { procFile, toolOutput } from '../process-info';

export interface Address {
  /** As in a URL. */
  host: string;
  port: number;
}

const LISTEN = '0A';

/** The TCP sockets that listen, of one process or of all. */
export function listeningSockets(pid?: number): Address[] {
  return process.platform === 'linux' ? fromProc(pid) : fromLsof(pid);
}

function fromProc(pid: number | undefined): Address[] {
  const own = pid === undefined ? undefined : descriptorsOf(pid);
  const rows = ['tcp', 'tcp6'].flatMap((table) => (procFile(pid ?? process.pid, `net/${table}`) ?? '').split('\n'));
  return rows.flatMap((row) => {
    const [, local = '', , state, , , , , , inode] = row.trim().split(/\s+/);
    if (state !== LISTEN || (own && !own.has(`socket:[${inode}]`))) return [];
    const [address = '', port = ''] = local.split(':');
    return [{ host: hostOf(Buffer.from(address, 'hex').swap32()), port: parseInt(port, 16) }];
  });
}

function descriptorsOf(pid: number): Set<string | undefined> {
  const names = procFile(pid, 'fd', (path) => readdirSync(path).join(' '))?.split(' ') ?? [];
  return new Set(names.map((name) => procFile(pid, `fd/${name}`, readlinkSync)));
}

/** A socket that listens on every address is reached on loopback. */
function hostOf(address: Buffer): string {
  if (address.every((byte) => byte === 0)) return '127.0.0.1';
  return address.length === 4
    ? address.join('.')
    : new URL(`http://[${address.toString('hex').match(/..../g)?.join(':')}]`).host;
}

function fromLsof(pid: number | undefined): Address[] {
  const owner = pid === undefined ? [] : ['-a', '-p', String(pid)];
  const listing = toolOutput('lsof', '-nP', ...owner, '-iTCP', '-sTCP:LISTEN', '-Fn');
  return [...listing.matchAll(/^n(.*):(\d+)$/gm)].map(([, host = '*', port]) => ({
    host: host === '*' ? '127.0.0.1' : host,
    port: Number(port),
  }));
}
