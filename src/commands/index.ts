export {
  AmbiguityError,
  type Command,
  type Context,
  type Listing,
  type NamedValue,
  type Report,
  type ShownRow,
} from './command';
export { defaultSettings, findSetting, SETTING_NAMES, settingNamed, type Settings, userPath } from './settings';
export { parsePath, splitWord } from './shared/arguments';
export { displayValues, printValue } from './shared/evaluate';
export { requireMovable } from './shared/frames';
export { showCurrentLines } from './shared/listing';
export { startsWithFile } from './shared/location';
export { adoptHistory, hasContent, isKnownHistory } from './shared/own-files';
export { describeError, describeProblem } from './shared/problems';
export { didYouMean, nearest } from './shared/suggest';
export { COMMANDS, findCommand } from './table';
