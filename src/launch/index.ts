export { AttachLauncher } from './attach/attach-launcher';
export { CommandLauncher, type CommandOptions } from './command-launcher';
export { changed, type EnvChanges } from './elsewhere/messages';
export { type OtherTerminal, TerminalLauncher } from './elsewhere/terminal-launcher';
export { FileLauncher } from './file-launcher';
export { entryFor, type FileOptions, findEntry } from './node-command';
export { PseudoTerminal } from './pseudo-terminal';
export type { Streams, TerminalLoan } from './streams';
export { ThreadFeed } from './thread-feed';
