export { ChannelConnection } from './channel-connection';
export { Connection, ConnectionClosed, ProtocolError, unlessClosed, unlessThereIsOne } from './connection';
export { greeted, onLines } from './line-socket';
export type { Exit, Launcher, Program, SharedTerminal, StoppedThread, ThreadLink } from './program';
export { loadSocketClient, SocketConnection } from './socket-connection';
export { followWorkers, withWorkersUnheld } from './workers';
