// What every tool answers with, as data and in words.
import * as z from 'zod';

const namedValues = z.array(z.object({ name: z.string(), value: z.string() }));

export const REPLY = z.object({
  state: z.enum(['stopped', 'running', 'ended']),
  error: z.string().optional().describe('Why the call or a command failed.'),
  result: z.string().optional().describe('What the commands printed.'),
  warnings: z.string().optional(),
  output: z
    .string()
    .optional()
    .describe('What the program, and `log` and `tracevar`, have printed since the last reply.'),
  stop: z
    .object({
      reason: z.string(),
      text: z.string().optional().describe('The breakpoint, the return value, the change or the error.'),
      file: z.string().optional(),
      line: z.number().optional(),
      function: z.string().optional(),
      thread: z.number(),
    })
    .optional()
    .describe('The place is that of the selected frame.'),
  listing: z.string().optional(),
  locals: namedValues.optional(),
  displays: namedValues.optional(),
  exitStatus: z.number().optional(),
  next: z.string().optional().describe('What can be done now, where that is not plain.'),
});

export type Reply = z.infer<typeof REPLY>;
/** The part that shows where the program stands. */
export type Scene = Pick<Reply, 'stop' | 'listing' | 'locals' | 'displays'>;

/** What the reply before has shown too. The text does not repeat it. */
export type Repeated = 'nothing' | 'stop' | 'scene';

export function replyText(reply: Reply, repeated: Repeated): string {
  const { state, error, result, warnings, output, stop, listing, locals, displays, exitStatus, next } = reply;
  const values = (title: string, list: Reply['locals'] = []): string | false =>
    list.length > 0 && [title, ...list.map(({ name, value }) => `  ${name} = ${value}`)].join('\n');
  const place = stop?.file === undefined ? 'outside your code' : `at ${stop.file}:${stop.line} in ${stop.function}`;
  const scene =
    repeated === 'scene'
      ? [`Still stopped ${place}.`]
      : [
          [...(repeated === 'stop' ? [`Now ${place}`] : [`Stopped (${stop?.reason}) ${place}`, stop?.text]), listing]
            .filter(Boolean)
            .join('\n'),
          values('Locals:', locals),
          values('Displays:', displays),
        ];
  const parts = [
    error !== undefined && `Error: ${error}`,
    result,
    warnings !== undefined && `Warnings:\n${warnings}`,
    output !== undefined && `Program output:\n${output}`,
    ...(stop ? scene : []),
    state === 'ended' && exitStatus !== undefined && `The program has ended with status ${exitStatus}.`,
    next,
  ];
  return parts.filter(Boolean).join('\n\n');
}
