// Beyond this many pairs of lines, the edited part of a file is not searched for lines that stayed.
const MOST_PAIRS = 4_000_000;

/** Gives, for a line of the text before an edit, its number after it. An edited line keeps its distance from the last that stayed. */
export function movedLines(before: string, after: string): (line: number) => number {
  const [old, now] = [before, after].map((text) => text.split('\n').map((line) => line.trim())) as [string[], string[]];
  let [head, tail] = [0, 0];
  while (head < Math.min(old.length, now.length) && old[head] === now[head]) head++;
  while (tail < Math.min(old.length, now.length) - head && old.at(-1 - tail) === now.at(-1 - tail)) tail++;
  const middle = commonLines(old.slice(head, old.length - tail), now.slice(head, now.length - tail));
  const stayed: [number, number][] = [
    [head - 1, head - 1],
    ...middle.map(([a, b]): [number, number] => [head + a, head + b]),
    [old.length - tail, now.length - tail],
  ];
  return (line) => {
    const index = line - 1;
    if (index < head) return line;
    const at = stayed.findLastIndex(([a]) => a <= index);
    const [[a, b] = [0, 0], [, next] = [0, Infinity]] = [stayed[at], stayed[at + 1]];
    return Math.min(b + index - a, Math.max(b + Number(index > a), next - 1)) + 1;
  };
}

/** The indexes of a longest run of lines that both have, in order. */
function commonLines(old: string[], now: string[]): [number, number][] {
  if (old.length * now.length > MOST_PAIRS) return [];
  const width = now.length + 1;
  const lengths = new Uint16Array((old.length + 1) * width);
  const at = (a: number, b: number): number => lengths[a * width + b] ?? 0;
  for (let a = old.length - 1; a >= 0; a--)
    for (let b = now.length - 1; b >= 0; b--)
      lengths[a * width + b] = old[a] === now[b] ? at(a + 1, b + 1) + 1 : Math.max(at(a + 1, b), at(a, b + 1));
  const pairs: [number, number][] = [];
  for (let [a, b] = [0, 0]; a < old.length && b < now.length;) {
    if (old[a] === now[b]) pairs.push([a++, b++]);
    else if (at(a + 1, b) >= at(a, b + 1)) a++;
    else b++;
  }
  return pairs;
}
