export { type ByteSource, openByteSource } from './byte-source';
export { KeyGuard } from './key-guard';
export { isCharacter, isCtrl, isEnter, type Key, MAX_INPUT_SIZE } from './keys';
export { Terminal } from './terminal';
export { BELL, CLEAR_SCREEN, ERASE_BELOW, move, writeUnlessHungUp } from './terminal-codes';
export { sizeOf, TerminalDevice } from './terminal-device';
export { rememberTerminalModes, type TerminalModes } from './terminal-modes';
