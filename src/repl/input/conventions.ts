// What a terminal and a pipe have in common, so that a transcript of one reads like the other's.
import { describeSize } from '../../support/files/text-file';
import { MAX_INPUT_SIZE } from '../../terminal';

export { MAX_INPUT_SIZE };

export const TOO_LONG = `The input is longer than the limit of ${describeSize(MAX_INPUT_SIZE)}, and was ignored.`;

/** As wide as the prompt, so that the lines of one input stand under each other. */
export function continuationPrompt(prompt: string): string {
  return '... '.padStart(prompt.length);
}

export function confirmationPrompt(question: string): string {
  return `${question} (y/n) `;
}
