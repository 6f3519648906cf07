import { procEntries, procFile, procLink } from './proc';
import { IS_LINUX, IS_WINDOWS } from '../system';
import { toolOutput } from '../tools';

export interface Address {
  /** As in a URL. */
  host: string;
  port: number;
}

const LISTEN = '0A';

/** The TCP sockets that listen, of one process or of all. None if the system's tool for that is missing. */
export function listeningSockets(pid?: number): Address[] {
  if (IS_WINDOWS) return parseNetstat(toolOutput('netstat.exe', '-ano'), pid);
  return IS_LINUX ? fromProc(pid) : fromLsof(pid);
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
  return new Set(procEntries(pid, 'fd').map((name) => procLink(pid, `fd/${name}`)));
}

/** A socket that listens on every address is reached on loopback. */
function hostOf(address: Buffer): string {
  if (address.every((byte) => byte === 0)) return '127.0.0.1';
  return address.length === 4
    ? address.join('.')
    : new URL(`http://[${address.toString('hex').match(/..../g)?.join(':')}]`).host;
}

export function fromLsof(pid: number | undefined): Address[] {
  const owner = pid === undefined ? [] : ['-a', '-p', String(pid)];
  const listing = toolOutput('lsof', '-nP', ...owner, '-iTCP', '-sTCP:LISTEN', '-Fn');
  return [...listing.matchAll(/^n(.*):(\d+)$/gm)].map(([, host = '*', port]) => ({
    host: host === '*' ? '127.0.0.1' : host,
    port: Number(port),
  }));
}

/** The name of the state is in the user's language, so a socket that listens is told by having no other end. */
export function parseNetstat(listing: string, pid: number | undefined): Address[] {
  return [...listing.matchAll(/^ *TCP +(\S+):(\d+) +(?:0\.0\.0\.0|\[::\]):0 .* (\d+)\s*$/gm)]
    .filter(([, , , owner]) => pid === undefined || Number(owner) === pid)
    .map(([, host = '', port]) => ({
      host: /^(0\.0\.0\.0|\[::\])$/.test(host) ? '127.0.0.1' : host,
      port: Number(port),
    }));
}
