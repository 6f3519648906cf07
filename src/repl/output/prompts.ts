import type { Status } from '../../session';

export function promptFor({ state, stop }: Status): string {
  if (stop?.reason === 'replay' || stop?.reason === 'origin') return `(byebug:${stop.reason}) `;
  if (state === 'post-mortem') return '(byebug:post-mortem) ';
  if (state === 'ended') return '(byebug:ctrl) ';
  return stop?.nesting ? '(byebug:debug) ' : '(byebug) ';
}
