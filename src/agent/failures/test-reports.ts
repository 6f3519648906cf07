// What each runner's own objects say of a failure. `support/runners.ts` has the places where they are taken from.
import { printable } from '../../support/printable';
import { ownList } from '../../support/program-realm';
import type { RunnerName } from '../../support/runners';
import { field, headlineOf, withoutColors } from '../throws/error-facts';

export interface Report {
  name: string;
  error: unknown;
  /** What the user's code was ended by, if that is not the error. */
  thrown?: unknown;
  /** In place of the error's own message. */
  text?: string;
  /** For a time-out, its length in milliseconds, or 0 if that is not known. */
  timeout?: number;
}

/** Undefined if it is no failure after all, as in a test that is expected to fail. */
type Reader = (subject: unknown, error: unknown) => Report | undefined;

const vitest: Reader = (task, thrown) => {
  // Several hooks may have failed.
  const error = Array.isArray(thrown) ? field(thrown, '0') : thrown;
  const isSkip = field(error, 'code') === 'VITEST_PENDING' || field(error, 'name') === 'TestRunAbortError';
  if (!task || isSkip || field(task, 'fails')) return undefined;
  const name = titleOf(task, 'name', 'suite');
  return { name, error, timeout: timeoutIn(error, /^\w*Error: (?:Test|Hook) timed out in (\d+)/) };
};

const jest: Reader = (subject, thrown) => {
  if (typeof subject === 'string') return { name: subject, error: thrown };
  const [event, state] = [subject, thrown];
  const error = field(event, 'error');
  const owner = field(event, 'test') ?? field(event, 'describeBlock') ?? field(state, 'currentlyRunningTest');
  const title = titleOf(owner, 'name', 'parent').replace(/^ROOT_DESCRIBE_BLOCK( > )?/, '');
  const timeout = timeoutIn(error, /^(?:Error: |['"`])Exceeded timeout of (\d+)/);
  const text = timeout !== undefined && typeof error === 'string' ? printable(error) : undefined;
  return { name: inHook(field(field(event, 'hook'), 'type'), title), error, text, timeout };
};

const mocha: Reader = (test, error) => {
  const isTimeout = field(error, 'code') === 'ERR_MOCHA_TIMEOUT';
  const timeout = isTimeout ? Number(field(error, 'timeout') ?? 0) : undefined;
  return field(test, 'pending') ? undefined : { name: titleOf(test, 'title', 'parent'), error, timeout };
};

const ava: Reader = (test) => {
  const [error, metadata] = [field(test, 'assertError'), field(test, 'metadata')];
  if (!error || field(metadata, 'failing') || field(metadata, 'inline')) return undefined;
  const [name, assertion, cause] = [titleOf(test, 'title', ''), field(error, 'assertion'), field(error, 'cause')];
  if (field(error, 'message') === 'Test timeout exceeded') return { name, error, timeout: 0 };
  if (typeof assertion !== 'string') return { name, error: cause ?? error };
  const details = ownList((field(error, 'formattedDetails') ?? []) as unknown[]).flatMap((detail) => [
    field(detail, 'label'),
    field(detail, 'formatted'),
  ]);
  const lines = [`${assertion} failed`, field(error, 'message'), ...details].filter(
    (line) => typeof line === 'string' && line,
  );
  return { name, error, thrown: field(test, 'testFailure'), text: withoutColors(printable(lines.join('\n'))) };
};

const node: Reader = (test, failure) => {
  const type = field(failure, 'failureType');
  const isExpected = field(test, 'isTodo') || field(test, 'expectFailure');
  const cause = field(failure, 'cause');
  const neverEnds = typeof cause === 'string' && cause.startsWith('Promise resolution is still pending');
  const followsFromOther = type === 'subtestsFailed' || (type === 'cancelledByParent' && !neverEnds);
  const isWholeFile = field(failure, 'exitCode') !== undefined;
  if (field(test, 'error') !== null || isExpected || followsFromOther || isWholeFile) return undefined;
  const owner = field(test, 'parentTest') ?? (field(test, 'hookType') ? field(test, 'parent') : test);
  const name = inHook(field(test, 'hookType'), titleOf(owner, 'name', 'parent').replace(/^<root>( > )?/, ''));
  if (type === 'testTimeoutFailure') return { name, error: failure, timeout: Number(field(test, 'timeout')) };
  if (neverEnds) return { name, error: failure, timeout: 0 };
  return { name, error: type === undefined ? failure : cause };
};

export const READERS: Partial<Record<RunnerName, Reader>> = { vitest, jest, mocha, ava, node };

/** The names of a test and of the suites around it. */
function titleOf(test: unknown, nameKey: string, parentKey: string): string {
  const names: unknown[] = [];
  for (let each = test; each; each = field(each, parentKey)) names.unshift(field(each, nameKey));
  return names.filter((name) => typeof name === 'string' && name !== '').join(' > ');
}

function inHook(type: unknown, title: string): string {
  return typeof type === 'string' ? `${type} hook${title && ` of ${title}`}` : title;
}

function timeoutIn(error: unknown, pattern: RegExp): number | undefined {
  const [, length] = pattern.exec(headlineOf(error)) ?? [];
  return length === undefined ? undefined : Number(length);
}
