export { type BreakpointLocation, choicesFor, companionOf, fitsPath } from './locations/breakpoint-places';
export { callMadeAt, callsAt, type WrittenCall } from './locations/calls';
export {
  findFunctions,
  type FoundFunction,
  functionAround,
  generatorsIn,
  inheritedName,
  outerFunctionNames,
} from './locations/functions';
export { lastLinesOf } from './locations/last-lines';
export { ownPlaces, type Place, placesFrom, placesOf, topLevelPlaces } from './locations/places';
export { CompiledScript, type ScriptInput } from './maps/compiled-script';
export {
  CLOSE,
  findInsertions,
  isInserted,
  marked,
  markedWithNoEnd,
  MOST_TRANSFORMED,
  offsetAfter,
  OPEN,
  placeBefore,
  withoutInsertions,
} from './maps/insertions';
export { folderOf, pathOfScript } from './maps/script-names';
export { loadSourceMap, mapPathOf, readMapFile, type SourceMap } from './maps/source-map';
export { type Access, propertyCode } from './names/evidence';
export { type Names, namesAt, type Variable } from './names/names';
export { bellCode, loadedCode, runnerAt, runsByItself } from './probe-code/bells';
export {
  breakpointCode,
  type BreakpointWork,
  type LogCode,
  type LogPiece,
  thunkOf,
} from './probe-code/breakpoint-code';
export { type Fitted, fitToLocals, localsAt } from './probe-code/checkpoint-locals';
export { FILE_READER, fileReaderCode, fileReaderOf, functionWithReader } from './probe-code/file-reader';
export { CheckpointSpots, fitsInto, type Spot } from './probe-code/checkpoint-spots';
export {
  type Checkpoint,
  checkpointAround,
  checkpointBefore,
  checkpointCode,
  checkpointsNear,
  checkpointsOf,
  withKeys,
} from './probe-code/checkpoints';
export { GATE, GATE_CODE, withoutGates } from './probe-code/gate-code';
export {
  type Gate,
  gateAround,
  isFollowedByGate,
  lastGateUpTo,
  mayHaveGate,
  offsetBehindGate,
  unitBehind,
} from './probe-code/gates';
export {
  AWAIT_MARK,
  awaitsOf,
  canPauseAtEnd,
  END_MARK,
  isAwait,
  offsetOfMark,
  type VariableAtAwait,
  variablesAtAwait,
} from './scopes/awaits';
export { scopesOf } from './scopes/build-scopes';
export { GIVEN, overwrittenParameters } from './scopes/parameters';
export { Binding, isCaptured, Scope, usesThis, WRAPPER_NAME } from './scopes/scopes';
export { unwrittenFunctionName } from './scopes/unwritten-functions';
export {
  bodiesIn,
  type Body,
  bodyAt,
  continuations,
  endsScope,
  hasCall,
  isBeforeSuper,
  isCallAfterArguments,
  isHarmedByCondition,
  isInTryBlock,
  isOwnOffset,
  isPlainlyOwn,
  maySuspendAt,
  ownCodeHas,
  statementHiding,
  subtract,
} from './steps/control-flow';
export {
  type BreakLocation,
  findStops,
  generatedSpan,
  isMerged,
  isReachedFirst,
  type LineStop,
  matchReturnBefore,
  matchUnit,
  oneLineLoopOf,
  type UnitMatch,
  visitOf,
} from './steps/line-stops';
export { ALWAYS, isNewLine, type LineVisit, NEVER } from './steps/line-visit';
export { isMarkedExpression } from './steps/marked-expressions';
export { asUnit, functionOf, isLoop, ownAncestors, type Unit, unitAt, walkWithAncestors } from './steps/units';
export { loadParser } from './syntax/parser';
export { mayOverflowParser } from './syntax/parser-limits';
export {
  childrenOf,
  type FunctionNode,
  isFunction,
  languageOf,
  type Node,
  outermostFunctionsIn,
  parse,
  parseAs,
  pathTo,
  walk,
} from './syntax/syntax';
export { CODE_EXTENSION, isCodeFile } from './text/code-files';
export { contains, lastAtOrBefore, Lines, type SourcePosition, type Span, type ZeroBased } from './text/lines';
export {
  canonicalPath,
  isDependency,
  isGenerated,
  mayBeBuiltFrom,
  packageOf,
  pathOfUrl,
  spelledPathOf,
  withoutLoaders,
} from './text/paths';
export { movedLines } from './text/moved-lines';
export { projectFiles } from './text/project-files';
export { SourceFile } from './text/source-file';
export { isSameText, readSource } from './text/source-text';
export { InputSyntaxError, isUnfinished, parseInput } from './translate/input';
export { LostValueError, NOT_INITIALISED } from './translate/name-resolver';
export { checkSyntax, translate, type Translation } from './translate/translate';
