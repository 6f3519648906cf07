// The code by which a line or a return lets the agent read the watches.
import { Trait } from '../../protocol';
import { contains, functionOf, type Names, type Node, translate, type Variable } from '../../sources';
import { UserError } from '../../support/errors';
import type { Plan } from '../model/plan';
import type { Watchpoint } from '../model/watchpoint';
import { callCode, raw } from '../v8/agent-handle';
import {
  bindingOf,
  fileNumber,
  isOfFile,
  isUninitialised,
  type ObservedPoint,
  precedesSuper,
  traitsOf,
} from './observed-point';

export function watchCode(plan: Plan, site: ObservedPoint, names: () => Names): string {
  const watchpoints = plan.activeWatchpoints();
  if (watchpoints.length === 0) return '';
  const traits = traitsOf(site);
  const offers = watchpoints
    .filter((watchpoint) => isConcerned(watchpoint, site, traits))
    .map((watchpoint) => offerCode(plan, watchpoint, site, names()));
  return `${callCode('observer.at', fileNumber(site.file), traits, ...offers.map(raw))};`;
}

/** Whether the site's frame may be the one that has the variables of the watch. */
export function isConcerned({ path, origin }: Watchpoint, { file, unit }: ObservedPoint, traits: number): boolean {
  if (path !== undefined && path !== file.path) return false;
  if (!origin) return true;
  if (origin.owner === 'top level') return (traits & Trait.topLevel) !== 0;
  return origin.owner !== undefined && origin.owner === functionOf(unit)?.start;
}

export function offerCode(plan: Plan, watchpoint: Watchpoint, site: ObservedPoint, names: Names): string {
  const { id, expression, origin } = watchpoint;
  const read = precedesSuper(site) ? undefined : readerOf(plan, watchpoint, expression, site, names);
  const root = read && origin?.root && readerOf(plan, watchpoint, origin.root, site, names);
  return offerOf(id, read, root, origin?.isGenerator ? marksCode(site, names) : undefined);
}

export function offerOf(id: number, read?: string, root?: string, marks?: string): string {
  const parts = Object.entries({ id, read, root, marks }).filter(([, code]) => code !== undefined);
  return `{${parts.map(([name, code]) => `${name}:${code}`).join(',')}}`;
}

export function marksCode(site: ObservedPoint, { variables }: Names): string {
  const marks = variables.flatMap((variable) => {
    const { level, access, declaredAt } = variable;
    const isMark = level === 'local' && !isUninitialised(variable, site) && isSteady(variable, site);
    return isMark && 'code' in access && !access.isHidden ? [`${declaredAt}:()=>${access.code}`] : [];
  });
  return `{${marks.join(',')}}`;
}

/** Undefined unless each name means at the site what it meant when the watch was set. */
function readerOf(
  plan: Plan,
  { path, origin }: Watchpoint,
  expression: string,
  site: ObservedPoint,
  names: Names,
): string | undefined {
  const isSame = (variable: Variable): boolean =>
    origin
      ? origin.declared.get(variable.name) === variable.declaredAt && !isUninitialised(variable, site)
      : path !== undefined && isOfFile(site.file, variable);
  try {
    const { result, reads, freeNames } = translate(expression, names, {
      promptNames: plan.promptVariables.names(),
    });
    return reads.every(isSame) && !freeNames.some((name) => origin?.declared.has(name)) ? `()=>(${result})` : undefined;
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}

/** Whether the variable keeps its value from the start of the site's statement to the start of the next. */
function isSteady(variable: Variable, { file, unit, isExit }: ObservedPoint): boolean {
  const binding = bindingOf(file, variable);
  if (!binding) return false;
  const suspends = !isExit && (traitsOf({ file, unit }) & (Trait.awaits | Trait.yields)) !== 0;
  return [...binding.declarations, ...binding.references].every(
    ({ id, role, scope }) =>
      role === 'read' ||
      (scope.home === binding.scope.home && !isLoopBinding(id) && !(suspends && contains(unit.span, id.start))),
  );
}

function isLoopBinding(node: Node): boolean {
  const { parent } = node;
  if (parent?.type === 'ForOfStatement' || parent?.type === 'ForInStatement') return parent.left === node;
  return !!parent && !parent.type.endsWith('Statement') && isLoopBinding(parent);
}
