import type { Socket } from 'node:net';
import { dirname } from 'node:path';
import { listenAt } from '../support/platform/channels';
import { unusableFolder } from '../support/platform/private-folder';

/** As `listenAt`, with words for the user: some file systems have no sockets. */
export function listen(address: string, accept: (socket: Socket) => void): Promise<() => void> {
  return listenAt(address, accept).catch((error: unknown) => {
    throw unusableFolder(dirname(dirname(address)), error);
  });
}
