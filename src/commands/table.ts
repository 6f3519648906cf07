import { breakCommand } from './break';
import { catchCommand } from './catch';
import type { Command } from './command';
import { condition } from './condition';
import { continueCommand } from './continue';
import { continueAlways } from './continue-always';
import { debug } from './debug';
import { deleteCommand } from './delete';
import { detach } from './detach';
import { disable } from './disable';
import { display } from './display';
import { down } from './down';
import { edit } from './edit';
import { enable } from './enable';
import { finish } from './finish';
import { frame } from './frame';
import { help } from './help';
import { history } from './history';
import { ignore } from './ignore';
import { info } from './info';
import { kill } from './kill';
import { list } from './list';
import { log } from './log';
import { method } from './method';
import { next } from './next';
import { on } from './on';
import { origin } from './origin';
import { p } from './p';
import { pp } from './pp';
import { quit } from './quit';
import { quitNow } from './quit-now';
import { record } from './record';
import { redo } from './redo';
import { reload } from './reload';
import { repl } from './repl';
import { restart } from './restart';
import { returnCommand } from './return';
import { save } from './save';
import { set } from './set';
import { show } from './show';
import { skip } from './skip';
import { source } from './source';
import { step } from './step';
import { tbreak } from './tbreak';
import { thread } from './thread';
import { tracevar } from './tracevar';
import { undisplay } from './undisplay';
import { until } from './until';
import { untracevar } from './untracevar';
import { unwatch } from './unwatch';
import { up } from './up';
import { varCommand } from './var';
import { watch } from './watch';
import { where } from './where';

/** In the order of `help`. */
export const COMMANDS: readonly Command[] = [
  step,
  next,
  finish,
  continueCommand,
  continueAlways,
  until,
  skip,
  record,
  returnCommand,
  debug,
  redo,
  reload,
  restart,
  kill,
  breakCommand,
  tbreak,
  log,
  on,
  condition,
  ignore,
  deleteCommand,
  enable,
  disable,
  catchCommand,
  watch,
  unwatch,
  tracevar,
  untracevar,
  where,
  up,
  down,
  frame,
  origin,
  list,
  edit,
  p,
  pp,
  display,
  undisplay,
  varCommand,
  method,
  repl,
  info,
  set,
  show,
  source,
  save,
  history,
  thread,
  detach,
  quit,
  quitNow,
  help,
];

export function findCommand(word: string): Command | undefined {
  return COMMANDS.find(({ name, aliases }) => name === word || aliases.includes(word));
}
