// Connections between processes of one user. A channel's address is a path in a private folder, and exists while
// somebody listens. On Unix it is a socket. On Windows it is a file that names a pipe, and holds two passwords: any user
// can list the pipes, open one for reading, or take a name that has become free.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { connect, createServer, type Server, type Socket } from 'node:net';
import { IS_WINDOWS } from './system';

interface PipeCard {
  pipe: string;
  /** The client says the first, and only then does the server say the second. */
  passwords: [ofClient: string, ofServer: string];
}

const PASSWORD_WITHIN = 10_000;

/** Resolves to the function that stops listening. Rejects with the system's error. */
export async function listenAt(address: string, accept: (socket: Socket) => void): Promise<() => void> {
  if (!IS_WINDOWS) {
    const server = await listening(createServer(accept), address);
    return () => server.close();
  }
  const { randomUUID } = process.getBuiltinModule('node:crypto');
  const card: PipeCard = { pipe: `\\\\.\\pipe\\tsbug-${randomUUID()}`, passwords: [randomUUID(), randomUUID()] };
  const server = createServer((socket) => {
    void says(socket, card.passwords[0]).then((isOurs) => {
      if (!isOurs) return;
      socket.write(card.passwords[1]);
      accept(socket);
    });
  });
  await listening(server, card.pipe);
  writeFileSync(address, JSON.stringify(card));
  return () => {
    rmSync(address, { force: true });
    server.close();
  };
}

/** Undefined if nobody listens there. */
export async function connectTo(address: string): Promise<Socket | undefined> {
  const card = IS_WINDOWS ? cardAt(address) : undefined;
  if (IS_WINDOWS && !card) return undefined;
  const socket = connect(card?.pipe ?? address);
  const isConnected = await new Promise<boolean>((resolve) =>
    socket.once('connect', () => resolve(true)).once('error', () => resolve(false)),
  );
  if (!isConnected) return undefined;
  if (!card) return socket;
  socket.write(card.passwords[0]);
  return (await says(socket, card.passwords[1])) ? socket : undefined;
}

function listening(server: Server, path: string): Promise<Server> {
  return new Promise((resolve, reject) => server.once('error', reject).listen(path, () => resolve(server)));
}

function cardAt(address: string): PipeCard | undefined {
  try {
    return JSON.parse(readFileSync(address, 'utf8')) as PipeCard;
  } catch {
    return undefined; // Its listener has gone, or has yet to finish writing it.
  }
}

/** Whether the password comes first on the socket. If not, the socket is closed. What follows is left to be read. */
function says(socket: Socket, password: string): Promise<boolean> {
  const { timingSafeEqual } = process.getBuiltinModule('node:crypto');
  const wanted = Buffer.from(password);
  return new Promise((resolve) => {
    const timer = setTimeout(() => socket.destroy(), PASSWORD_WITHIN).unref();
    const check = (): void => {
      const given = socket.read(wanted.length) as Buffer | null;
      if (given === null) return;
      if (given.length !== wanted.length || !timingSafeEqual(given, wanted)) return void socket.destroy();
      clearTimeout(timer);
      socket.off('readable', check);
      resolve(true);
    };
    socket.on('readable', check).on('error', () => socket.destroy());
    socket.once('close', () => resolve(false));
  });
}
