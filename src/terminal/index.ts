export { type ByteSource, openByteSource } from './byte-source';
export { openTerminal } from './controlling-terminal';
export { KeyGuard } from './key-guard';
export { isCharacter, isCtrl, isEnter, type Key, MAX_INPUT_SIZE } from './keys';
export { stty } from './stty';
export { Terminal } from './terminal';
export { BELL, CLEAR_SCREEN, ERASE_BELOW, move, writeUnlessHungUp } from './terminal-codes';
export { openForPolling, sizeOf, TerminalDevice } from './terminal-device';
export { rememberTerminalModes } from './terminal-modes';
