export { AttachLauncher } from './attach/attach-launcher';
export { CommandLauncher } from './command-launcher';
export { FileLauncher } from './file-launcher';
export { userFolder, waitingSocket } from './private-folder';
export { procEntries, processInfo, procFile, procLink } from './process-info';
export { descendantsOf, freeze, signalIfAlive } from './process-tree';
export { PseudoTerminal } from './pseudo-terminal';
export type { Streams, TerminalLoan } from './streams';
export { ThreadFeed } from './thread-feed';
