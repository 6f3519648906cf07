import { McpServer } from '@modelcontextprotocol/server';
import { serveStdio } from '@modelcontextprotocol/server/stdio';
import { errorLine } from '../repl';
import { INSTRUCTIONS } from './descriptions';
import { type ReadArguments, Tools } from './tools';

/** `tsbug mcp`. Resolves when the client has gone, and nothing of the program is left. */
export async function serveAssistant(version: string, readArguments: ReadArguments): Promise<void> {
  const tools = new Tools(readArguments);
  const create = (): McpServer => {
    const server = new McpServer({ name: 'tsbug', version }, { instructions: INSTRUCTIONS });
    tools.offerOn(server);
    return server;
  };
  await new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) process.on(signal, resolve);
    process.stdin.on('end', resolve).on('close', resolve);
    process.stdout.on('error', resolve);
    serveStdio(create, { onerror: ({ message }) => process.stderr.write(errorLine(message.split('\n')[0] ?? '')) });
  });
  await tools.close();
}
