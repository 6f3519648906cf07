// Confirmations and choices, through enquirer. It is handed its keys one at a time and never sees the keyboard. Its own
// listener would read ahead, crash on Ctrl-C from Node 24.2 on, and wait for ever at the end of input.
import { lazy } from '../../support/lazy';
import { ERASE_BELOW, isCtrl, isEnter, type Key, type Terminal } from '../../terminal';
import { confirmationPrompt } from './conventions';
import { labelOf } from './editor/candidates';
import { LineEditor } from './editor/line-editor';

/** The part of enquirer's prompts that is used here. Its own types leave these classes out. */
interface Prompt {
  state: { submitted: boolean };
  input: unknown;
  choices: { index: number }[];
  index: number;
  limit: number;
  focused?: { index: number };
  initialize(): Promise<void>;
  keypress(text: string | undefined, key: Key): Promise<void>;
  render(): Promise<void>;
  cancel(): Promise<void>;
  start(): void;
  cursorHide(): void;
}

type PromptClass = new (options: object) => Prompt;

/** How long an answer waits for the Enter that many people type after it. */
const ENTER_WAIT_MS = 300;

function withoutListeners(Base: PromptClass): PromptClass {
  return class extends Base {
    override start(): void {}
    // Hiding the cursor would install signal handlers that exit the process.
    override cursorHide(): void {}
  };
}

/* eslint-disable @typescript-eslint/no-require-imports -- loaded on first use, and only the prompts that are used */
const loadConfirm = lazy(() => withoutListeners(require('enquirer/lib/prompts/confirm') as PromptClass));
const loadSelect = lazy(() => withoutListeners(require('enquirer/lib/prompts/select') as PromptClass));
/* eslint-enable @typescript-eslint/no-require-imports */

function streamsOf(terminal: Terminal): object {
  return { stdin: {}, stdout: { ...terminal.size(), write: (text: string) => terminal.write(text) } };
}

function isRefusal(key: Key): boolean {
  return isCtrl(key, 'c') || key.name === 'escape';
}

/** Takes the rest of `yes` or `no`, and the Enter after it. False if no Enter came. */
async function takeEnter(terminal: Terminal, rest: string): Promise<boolean> {
  for (let typed = 0; ; typed++) {
    const patience = new AbortController();
    const timer = setTimeout(() => patience.abort(), ENTER_WAIT_MS);
    const key = await terminal.nextKey(patience.signal).catch(() => undefined);
    clearTimeout(timer);
    if (!key) return false;
    if (isEnter(key)) return true;
    if (typed < rest.length && key.text?.toLowerCase() === rest[typed]) continue;
    terminal.putBack([key]);
    return false;
  }
}

export interface Confirmation {
  /** Undefined at the end of input. */
  answer: boolean | undefined;
  isEnterDue?: boolean;
}

export async function confirm(terminal: Terminal, question: string, signal?: AbortSignal): Promise<Confirmation> {
  const shown = confirmationPrompt(question);
  const start = (): void => terminal.write(terminal.freshLine() + shown);
  start();
  // It is drawn here, in byebug's form and with no need for cursor movement.
  const prompt = Object.assign(new (loadConfirm())({ ...streamsOf(terminal), show: false }), {
    isTrue: (input: unknown) => input === true || input === 'y',
    isFalse: (input: unknown) => input === false || input === 'n',
    render: () => Promise.resolve(),
    close: () => Promise.resolve(),
  });
  await prompt.initialize();
  let echo = '';
  try {
    while (!prompt.state.submitted) {
      const key = await terminal.nextKey(signal);
      if (!key || isCtrl(key, 'd')) return { answer: undefined };
      if (isRefusal(key) || isEnter(key)) {
        echo = key.ctrl ? '^C' : 'n';
        return { answer: false };
      }
      if (isCtrl(key, 'z')) {
        terminal.write('^Z\n');
        await terminal.suspend();
        start();
      } else {
        const letter = key.text?.trim().charAt(0).toLowerCase();
        if (letter && /[a-z]/.test(letter)) await prompt.keypress(letter, {});
      }
    }
    echo = String(prompt.input);
  } finally {
    terminal.write(`${echo}\n`);
  }
  const answer = echo === 'y';
  return { answer, isEnterDue: !(await takeEnter(terminal, answer ? 'es' : 'o')) };
}

export interface Choice {
  question: string;
  candidates: string[];
  color: boolean;
  signal?: AbortSignal;
}

async function chooseByNumber(terminal: Terminal, { question, candidates, signal }: Choice): Promise<number> {
  terminal.write(`${question}\n${candidates.map((name, index) => `  ${index + 1}) ${labelOf(name)}\n`).join('')}`);
  const answer = await new LineEditor(terminal, 'Number (Enter for none): ', { history: () => [], signal }).read();
  return Number(answer) - 1;
}

/** The menu scrolls by rotating its choices, so one that is out of sight is rotated to the top. */
async function focusOn(prompt: Prompt, index: number): Promise<void> {
  const place = prompt.choices.findIndex((choice) => choice.index === index);
  if (place < 0) return;
  const isVisible = place < prompt.limit;
  if (!isVisible) prompt.choices.push(...prompt.choices.splice(0, place));
  prompt.index = isVisible ? place : 0;
  await prompt.render();
}

async function chooseFromMenu(terminal: Terminal, { question, candidates, color, signal }: Choice): Promise<number> {
  const prompt = new (loadSelect())({
    ...streamsOf(terminal),
    message: question,
    choices: candidates.map((candidate, index) => ({ name: `${index + 1}) ${labelOf(candidate)}` })),
    limit: Math.max(1, terminal.size().rows - 2),
    styles: { enabled: color },
  });
  terminal.write(terminal.freshLine() + ERASE_BELOW);
  await prompt.initialize();
  try {
    for (let number = ''; ;) {
      const key = await terminal.nextKey(signal);
      if (!key || isRefusal(key) || isCtrl(key, 'd')) return -1;
      const index = prompt.focused?.index ?? -1;
      if (isEnter(key)) {
        await prompt.keypress('\r', {});
        return index;
      }
      if (key.name === 'up' || key.name === 'down') await prompt.keypress(undefined, key);
      else if (/^\d$/.test(key.text ?? '')) {
        // A digit goes on with the number so far, or starts a new one.
        number += key.text;
        if (Number(number) > candidates.length) number = number.slice(-1);
        await focusOn(prompt, Number(number) - 1);
      }
    }
  } finally {
    if (!prompt.state.submitted) await prompt.cancel();
  }
}

export async function choose(terminal: Terminal, choice: Choice): Promise<string | undefined> {
  if (choice.candidates.length === 0) return undefined;
  return choice.candidates[await (terminal.hasCursorControl ? chooseFromMenu : chooseByNumber)(terminal, choice)];
}
