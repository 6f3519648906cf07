import { UserError } from '../../support/errors';
import type { Names, Variable } from '../names/names';
import type { Occurrence } from '../scopes/scopes';

export interface TranslateOptions {
  /** Declared at the prompt earlier. They live at `__tsbug__.vars.NAME`, and a variable of the program wins. */
  promptNames: ReadonlySet<string>;
  /** The file that `require` and `import()` start from. */
  path?: string;
  /** Set if an `await` is to become a `yield`, for the agent to go on from. */
  yields?: { mayWait: boolean };
  /** Code to use in the place of `access.code`. */
  substitute?: (variable: Variable) => string | undefined;
}

/** The reason for a variable whose declaration has not run. */
export const NOT_INITIALISED = 'it is not initialised yet';

/** The input names something that the source has but the running program does not, or cannot show here. */
export class LostValueError extends UserError {
  constructor(
    readonly variable: string,
    readonly reason: string,
  ) {
    super(`${variable} has no value here: ${reason}`);
  }
}

const WRAPPER_NAMES = new Set(['require', 'module', 'exports', '__dirname', '__filename', 'arguments']);

const READ_ONLY: Partial<Record<Variable['kind'], string>> = {
  const: 'a constant',
  import: 'an import',
  enum: 'an enum',
};

/** Decides what each name that the input does not keep to itself stands for, and records them. */
export class NameResolver {
  readonly reads = new Set<Variable>();
  readonly writes = new Set<Variable>();
  readonly freeNames = new Set<string>();
  readonly freeTargets = new Set<string>();
  readonly declares = new Set<string>();

  constructor(
    private readonly names: Names,
    private readonly options: TranslateOptions,
  ) {}

  codeFor(occurrence: Occurrence): string {
    const { name } = occurrence.id;
    const variable = this.names.find(name);
    if (occurrence.binding) {
      if (variable)
        throw new UserError(`${name} is a variable of the program here. Assign to it, or pick another name.`);
      this.declares.add(name);
    }
    if (variable) return this.variableCode(variable, occurrence);
    if (occurrence.binding || this.options.promptNames.has(name)) return `__tsbug__.vars.${name}`;
    return this.globalCode(occurrence);
  }

  thisCode(): string {
    if (this.names.thisLost !== undefined) throw new LostValueError('this', this.names.thisLost);
    return this.names.thisCode;
  }

  private variableCode(variable: Variable, occurrence: Occurrence): string {
    const { name, kind } = variable;
    const isWrite = occurrence.role === 'write';
    if (isWrite && READ_ONLY[kind]) throw new UserError(`${name} is ${READ_ONLY[kind]}, so it cannot be assigned.`);
    if (operatorOn(occurrence) === 'delete') throw new UserError(`${name} is a variable, so it cannot be deleted.`);
    this.reads.add(variable);
    if (isWrite) this.writes.add(variable);
    return this.options.substitute?.(variable) ?? ownCode(variable);
  }

  private globalCode(occurrence: Occurrence): string {
    const { name } = occurrence.id;
    const { compiled } = this.names;
    const { parent } = occurrence.id;
    const updates =
      parent?.type === 'UpdateExpression' || (parent?.type === 'AssignmentExpression' && parent.operator !== '=');
    this.freeNames.add(name);
    if (occurrence.role === 'write' && !updates) this.freeTargets.add(name);
    if (name === 'arguments' && compiled?.hasOwnArguments() === false) {
      throw new LostValueError(name, 'the compiler moved this code into another function');
    }
    const { path } = this.options;
    if (name === 'require' && path !== undefined && occurrence.role === 'read')
      return `typeof require=='function'?require:__tsbug__.modules.requireFrom(${JSON.stringify(path)})`;
    if (WRAPPER_NAMES.has(name) || !compiled?.binds(name)) return name;
    const mayBeAbsent = occurrence.role === 'write' || ['typeof', 'delete'].includes(operatorOn(occurrence) ?? '');
    return mayBeAbsent ? `globalThis.${name}` : `__tsbug__.global(${JSON.stringify(name)})`;
  }
}

function ownCode({ name, access }: Variable): string {
  if ('lost' in access) throw new LostValueError(name, access.lost);
  if (access.isHidden) throw new LostValueError(name, 'the compiler gave its name to a nearer variable');
  return access.code;
}

function operatorOn({ id: { parent } }: Occurrence): string | undefined {
  return parent?.type === 'UnaryExpression' ? parent.operator : undefined;
}
