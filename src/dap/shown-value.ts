import type { DebugProtocol } from '@vscode/debugprotocol';
import type { Value } from '../session';
import type { FrameReference, References } from './references';

type Shown = Pick<DebugProtocol.Variable, 'value' | 'type' | 'variablesReference' | 'indexedVariables'>;

/** An editor asks for a longer list in pages. A short one is better shown whole, with its properties. */
const SHORT_LIST = 100;

/** `code` gives the value again, and has no effect. */
export function shownValue(
  { preview, type, handle, items = 0 }: Value,
  references: References,
  frame: FrameReference,
  code?: string,
): Shown {
  if (handle === undefined) return { value: preview, type, variablesReference: 0 };
  const variablesReference = references.add({ kind: 'object', frame, handle, code });
  return {
    value: preview,
    type,
    variablesReference,
    indexedVariables: items > SHORT_LIST ? Math.min(items, 2 ** 31 - 1) : undefined,
  };
}
