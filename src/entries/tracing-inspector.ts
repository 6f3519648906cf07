import type { EventEmitter } from 'node:events';
import { ATTACHED } from '../debuglog/presence';
import { arm, type InspectorOptions } from '../tracing/inspector';

export function armInspector(options: InspectorOptions): void {
  arm(options);
  (process as EventEmitter).emit(ATTACHED);
}
