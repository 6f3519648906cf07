import type * as Vm from 'node:vm';

/** What the realm is made with. */
export interface Tools {
  /** Node's own `process`, and the three members of it that follow. */
  node: NodeJS.Process;
  getBuiltinModule: NodeJS.Process['getBuiltinModule'];
  binding: unknown;
  linkedBinding: unknown;
  /** Runs a script in the program's main context. */
  run: (code: string) => unknown;
  compileFunction: typeof Vm.compileFunction;
}
