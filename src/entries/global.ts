import * as calls from '../api/calls';
import { installedEntry } from '../support/library/installed';

declare global {
  var byebug: typeof calls.byebug;
  var breakpoint: typeof calls.breakpoint;
}

const { byebug, breakpoint } = installedEntry<typeof calls>('index') ?? calls;
Object.assign(globalThis, { byebug, breakpoint });
