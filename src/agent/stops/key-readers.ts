// In a terminal that the program shares with the debugger, whoever reads first gets a key.
import { ownList } from '../../support/program-realm';

interface Reader {
  isRaw?: boolean;
  _handle?: { reading?: boolean; readStop(): void; readStart(): void; setRawMode(isRaw: boolean): void } | null;
}

/** Keeps the thread's streams from reading the terminal during a prompt. To the program they go on reading. */
export class KeyReaders {
  private stopped: Reader[] = [];

  stop(): void {
    const open = ownList((process as unknown as { _getActiveHandles(): Reader[] })._getActiveHandles());
    this.stopped = open.filter(({ isRaw, _handle }) => isRaw !== undefined && _handle?.reading);
    for (const { _handle } of this.stopped) _handle?.readStop();
  }

  restart(): void {
    for (const { isRaw, _handle } of this.stopped.splice(0)) {
      // The prompt has left the terminal in its usual mode, and libuv skips a mode that it believes to be set.
      if (isRaw) for (const mode of [false, true]) _handle?.setRawMode(mode);
      if (_handle?.reading) _handle.readStart();
    }
  }
}
