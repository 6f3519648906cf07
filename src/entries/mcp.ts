import { answerTo, invocationOf, version } from '../cli/invocation';
import { parseCommandLine } from '../cli/options';
import { serveAssistant } from '../mcp';

export function serve(): Promise<void> {
  return serveAssistant(version(), (args) => {
    const line = parseCommandLine(args);
    return answerTo(line) ?? ((streams, warn) => invocationOf(line, streams, warn));
  });
}
