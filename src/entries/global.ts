import * as calls from '../api/calls';

declare global {
  var byebug: typeof calls.byebug;
  var breakpoint: typeof calls.breakpoint;
}

globalThis.byebug = calls.byebug;
globalThis.breakpoint = calls.breakpoint;
