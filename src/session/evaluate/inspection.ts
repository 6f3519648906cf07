// Looks at values and changes them for a front end that shows them as a tree.
import type { Value } from '../../protocol';
import { parseInput } from '../../sources';
import { SessionError } from '../model/session-error';
import { callCode } from '../v8/agent-handle';
import type { Thread } from '../v8/thread';
import type { Evaluation } from './evaluation';
import { problemOf, type Result } from './result';

const PATH = /^[\p{ID_Start}$_][\p{ID_Continue}$]*(?:!?\??\.#?[\p{ID_Continue}$]+)*$/u;

/** A variable, or the `access` of a child of the object that has the handle. */
export type Target = { name: string } | { handle: number; access: string };

/** The value of code, if getting it changes nothing. `variables` are the names in scope. */
export async function peek(evaluation: Evaluation, thread: Thread, code: string, variables: string[]): Promise<Value> {
  const [root = '', ...names] = PATH.test(code) ? code.split(/!?\??\./) : [];
  // V8 cannot try code on a variable that it has dropped, or on the record. Plain properties need no trying.
  let value = root === 'this' || variables.includes(root) ? valueIn(await evaluation.one(root, 'glance')) : undefined;
  for (const name of names)
    value = value?.handle === undefined ? undefined : await thread.agent.call('handles.property', value.handle, name);
  value ??= await evaluation.peekValue(code);
  if (!value) throw new SessionError({ code: 'no-peek' });
  return value;
}

/** Gives the value that the target has afterwards. */
export async function assign(evaluation: Evaluation, target: Target, code: string): Promise<Value> {
  const { body } = parseInput(code).program;
  if (body.length !== 1 || body[0]?.type !== 'ExpressionStatement') throw new SessionError({ code: 'not-expression' });
  const place = 'name' in target ? target.name : callCode('handles.objectOf', target.handle) + target.access;
  const assignment = `${place} = (${code.replace(/;\s*$/, '')}\n)`;
  // In sloppy code, an assignment to a frozen object fails without a word.
  valueIn(
    await evaluation.one('name' in target ? assignment : `(() => { 'use strict'; ${assignment} })()`, 'truth', true),
  );
  return valueIn(await evaluation.one(place, 'glance'));
}

function valueIn(result: Result): Value {
  if (result.kind !== 'value') throw new SessionError(problemOf(result));
  return result.value;
}
