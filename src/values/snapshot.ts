import type { Cell } from './contents';
import { REPL_OPTIONS, runCustomInspect } from './custom-inspect';
import { withInternals } from './internals';
import { SafeMap } from './intrinsics';
import { clip } from './primitive';
import { NOT_RECORDED, recordedCopy } from './recorded';
import { recordedShapes, shapeOf } from './shape';

const MIN_BUDGET = 200;
const BUDGET_PER_ITEM = 10;

/**
 * A read-only copy of a value as it is now, which `formatValue` prints and an expression can read. A depth of 0 copies
 * the object but no object inside it. In all it holds about ten times `items` values, the shallowest first.
 */
export function snapshot(value: unknown, limits: { depth: number; items: number }): unknown {
  if (typeof value !== 'object' || value === null) return value;
  const root: Cell = { value };
  const queue = [{ cell: root, depth: 0 }];
  const copies = new SafeMap<object, object>();
  let budget = Math.max(MIN_BUDGET, limits.items * BUDGET_PER_ITEM);

  const enqueue = (cell: Cell, depth: number): void => {
    budget--;
    if (cell.accessor) {
      cell.accessor = undefined;
      cell.value = NOT_RECORDED;
    } else if (typeof cell.value === 'object' && cell.value !== null) {
      queue[queue.length] = { cell, depth };
    }
  };

  const copy = (object: object, depth: number): object => {
    if (recordedShapes.has(object)) return object;
    if (depth > limits.depth || budget <= 0) return NOT_RECORDED;
    const shape = shapeOf(object, { limit: Math.max(1, limits.items), withHidden: true, isHurried: true });
    const recorded = recordedCopy(object, shape);
    copies.set(object, recorded);
    if (shape.inspector) {
      // Run later, on the copy, the method would fail on private state or show today's.
      const result = runCustomInspect(object, shape.inspector, REPL_OPTIONS.depth, REPL_OPTIONS);
      shape.inspected = { value: typeof result === 'string' ? clip(result, REPL_OPTIONS.maxStringLength) : result };
      enqueue(shape.inspected, depth);
    }
    for (const cell of shape.contents.cells) enqueue(cell, depth + 1);
    for (const property of shape.properties) enqueue(property, depth + 1);
    return recorded;
  };

  withInternals(() => {
    for (const { cell, depth } of queue) {
      const object = cell.value as object;
      cell.value = copies.get(object) ?? copy(object, depth);
    }
  });
  return root.value;
}
