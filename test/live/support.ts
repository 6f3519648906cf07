export const SLEEP = 'const sleep = (ms, value) => new Promise((resolve) => setTimeout(resolve, ms, value));';

/** Without the hints that come before a value. */
export function lastLines(replies: string[]): string[] {
  return replies.map((reply) => reply.split('\n').at(-1)!);
}
