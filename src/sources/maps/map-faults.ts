// What the source map specification forbids. Most maps that break a rule can still be used.

/** The fields of a map, as JSON that nobody has checked. */
export type RawMap = Record<string, unknown>;

const DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
const DIGIT_VALUES = Int8Array.from({ length: 128 }, (_, code) => DIGITS.indexOf(String.fromCharCode(code)));
const [COMMA, SEMICOLON] = [44, 59];
const LIMIT = 2 ** 31;

const isText = (value: unknown): boolean => typeof value === 'string';
const isTextOrNull = (value: unknown): boolean => value === null || isText(value);
const isCount = (value: unknown): value is number => Number.isInteger(value) && (value as number) >= 0;
const isListOf = (list: unknown, fits: (item: unknown) => boolean): boolean => Array.isArray(list) && list.every(fits);

export function isObject(value: unknown): value is RawMap {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Why nothing can be made of the map, if that is so. */
export function fatalFaultOf(map: unknown): string | undefined {
  if (!isObject(map)) return 'it is not an object';
  if (!('sections' in map))
    return isText(map.mappings) && isListOf(map.sources, isTextOrNull) ? undefined : 'it has no sources or no mappings';
  if (!isListOf(map.sections, isObject)) return 'its sections are no list';
  for (const { offset, map: inner } of map.sections as RawMap[]) {
    if (!isObject(offset) || !isCount(offset.line) || !isCount(offset.column)) return 'a section has no offset';
    const fault = fatalFaultOf(inner);
    if (fault !== undefined) return fault;
  }
  return undefined;
}

/** The first of the lesser faults, in a map that has no fatal one. This reads all of its mappings. */
export function faultOf(map: RawMap): string | undefined {
  if (map.version !== 3) return 'its version is not 3';
  const wrong = ['file', 'sourceRoot'].find((field) => !isText(map[field] ?? ''));
  if (wrong !== undefined) return `its ${wrong} is no string`;
  if ('sections' in map) return map.mappings ? 'it has both sections and mappings' : sectionsFault(map);
  const { length } = map.sources as unknown[];
  const names = map.names ?? [];
  if (!isListOf(map.sourcesContent ?? [], isTextOrNull)) return 'its sourcesContent is no list of texts';
  if (!isListOf(names, isText)) return 'its names are no list of strings';
  if (!isListOf(map.ignoreList ?? [], (index) => isCount(index) && index < length))
    return 'its ignoreList is no list of its sources';
  return mappingsFault(map.mappings as string, [LIMIT, length, LIMIT, LIMIT, (names as unknown[]).length]);
}

function sectionsFault({ sections }: RawMap): string | undefined {
  let last = { line: -1, column: 0, isEmpty: false };
  for (const { offset, map } of sections as { offset: { line: number; column: number }; map: RawMap }[]) {
    const distance = offset.line - last.line || offset.column - last.column;
    if (distance < 0 || (distance === 0 && !last.isEmpty)) return 'its sections overlap';
    last = { ...offset, isEmpty: !/\w/.test(typeof map.mappings === 'string' ? map.mappings : '') };
    const fault = faultOf(map);
    if (fault !== undefined) return fault;
  }
  return undefined;
}

/** `limits` has the bound of each of a segment's five numbers. */
function mappingsFault(mappings: string, limits: number[]): string | undefined {
  const sums = [0, 0, 0, 0, 0];
  let [field, value, weight, before] = [0, 0, 1, SEMICOLON];
  for (let at = 0; at <= mappings.length; at++) {
    const code = at < mappings.length ? mappings.charCodeAt(at) : SEMICOLON;
    if (code === COMMA || code === SEMICOLON) {
      const isEmptyLine = field === 0 && code === SEMICOLON && before === SEMICOLON;
      if (weight > 1 || !(isEmptyLine || field === 1 || field === 4 || field === 5)) return 'a mapping is cut short';
      if (code === SEMICOLON) sums[0] = 0;
      [field, before] = [0, code];
      continue;
    }
    const digit = DIGIT_VALUES[code] ?? -1;
    if (digit < 0) return 'its mappings are not Base64';
    if (digit % 32 > 0) value += (digit % 32) * weight;
    weight *= 32;
    if (digit >= 32) continue;
    const sum = (sums[field] = (sums[field] ?? 0) + (value % 2 === 1 ? (1 - value) / 2 : value / 2));
    if (!(sum >= 0 && sum < (limits[field] ?? 0))) return 'a mapping is out of range';
    [field, value, weight] = [field + 1, 0, 1];
  }
  return undefined;
}
