import {
  type CompiledScript,
  LostValueError,
  namesAt,
  translate,
  type Translation,
  type Variable,
} from '../../sources';
import { UserError } from '../../support/errors';
import { describeThrown, promiseState } from '../../values';
import type { FrameScope } from './frame-scope';
import { isBeforeDeclaration, mayReadAsUndefined } from './liveness';
import { OWN_CODE } from './own-session';

/** `doubt` says why the outcome may not be the true one. */
export type Outcome = ({ value: unknown } | { thrown: unknown }) & { doubt?: string };

/** The call cannot be looked into, though the expression itself may be fine. */
export class OutOfReach extends UserError {}

/** What translated code calls. */
const HELPERS = {
  global(name: string): unknown {
    if (name in globalThis) return Reflect.get(globalThis, name);
    throw new ReferenceError(`${name} is not defined`);
  },
  settled(value: unknown): unknown {
    const now = promiseState(value) ?? { state: 'fulfilled', value };
    if (now.state === 'pending') throw new Error('trace cannot wait for a promise that is pending');
    if (now.state === 'rejected') throw now.value;
    return now.value;
  },
};

/** An expression in the names of the source, made ready for one place in a script. */
export class Expression {
  private readonly translation: Translation;
  private readonly doubtful: Variable[];

  /** Throws a UserError if it cannot be evaluated there. */
  constructor(input: string, script: CompiledScript, offset: number) {
    if (script.isMapped && !script.originOf(offset)) throw new OutOfReach('the source of its file cannot be found');
    const names = namesAt(script, offset, { isReturning: false });
    if (names.abortsOnEvaluation) throw new OutOfReach("this version of Node cannot evaluate in a class's initializer");
    this.translation = translate(input, names, { promptNames: new Set() });
    const { reads, writes, result, statements } = this.translation;
    if (result === undefined || statements !== '') throw new UserError('it is not one expression');
    if (writes[0]) throw new UserError(`it would assign to ${writes[0].name}`);
    const early = reads.find((variable) => isBeforeDeclaration(variable, script, offset));
    if (early) throw uninitialised(early);
    this.doubtful = reads.filter((variable) => mayReadAsUndefined(variable, script, offset));
  }

  /** Throws a UserError if V8 does not have one of its variables. */
  evaluate(scope: FrameScope): Outcome {
    const run = (code: string): unknown => scope(HELPERS, `'use strict'; (${code}\n)${OWN_CODE}`);
    let doubt: string | undefined;
    // Each is read by itself first, as `typeof` or a `try` would hide that it is missing.
    for (const variable of this.translation.reads) {
      const isUndefined = read(variable, run) === undefined;
      if (isUndefined && this.doubtful.includes(variable)) doubt ??= `unless V8 has optimised ${variable.name} away`;
    }
    try {
      return { value: run(this.translation.result ?? ''), doubt };
    } catch (thrown) {
      return { thrown, doubt };
    }
  }
}

function read(variable: Variable, run: (code: string) => unknown): unknown {
  try {
    return 'root' in variable.access ? run(variable.access.root) : undefined;
  } catch (error) {
    const failure = describeThrown(error);
    if (!failure.startsWith('ReferenceError')) throw new UserError(failure);
    if (failure.includes('before initialization')) throw uninitialised(variable);
    const reason =
      variable.level === 'local'
        ? 'V8 has not kept it, as the code has no more use for it'
        : 'V8 has dropped it, as no inner function uses it';
    throw new LostValueError(variable.name, reason);
  }
}

function uninitialised({ name }: Variable): UserError {
  return new UserError(`${name} is not initialised yet`);
}
