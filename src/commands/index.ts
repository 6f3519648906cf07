export {
  AmbiguityError,
  type Command,
  type Context,
  type Listing,
  type NamedValue,
  type Report,
  type ShownRow,
} from './command';
export { describeReload } from './reload';
export { defaultSettings, findSetting, SETTING_NAMES, settingNamed, type Settings, userPath } from './settings';
export { parseExpression, parsePath, parseWords, splitWord } from './shared/arguments';
export { completeCode, type Completion, starting } from './shared/completion';
export { describeLoss, troublesOf, whyUnbound } from './shared/endings';
export { describeShownError } from './shared/shown-error';
export { displayValues, inWords, printValue } from './shared/evaluate';
export { requireMovable, shownRow } from './shared/frames';
export { autolist, fileOf, windowAround } from './shared/listing';
export { parseLocation, startsWithFile } from './shared/location';
export { adoptHistory, hasContent, isKnownHistory } from './shared/own-files';
export { describeError, describeProblem, NO_WAIT } from './shared/problems';
export { didYouMean, nearest } from './shared/suggest';
export { COMMANDS, findCommand } from './table';
export { isProgramsGlobal } from './var';
