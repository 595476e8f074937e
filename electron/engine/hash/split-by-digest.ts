import type { HashColumn } from './hash-table.ts';

/** From the end, where a short key lies too. */
function order({ width, words }: HashColumn, a: number, b: number): number {
  const step = width / 4;
  for (let word = step - 1; word >= 0; word--) {
    const first = words[a * step + word]!;
    const second = words[b * step + word]!;
    if (first !== second) return first < second ? -1 : 1;
  }
  return 0;
}

/** Up to this length, trying every pair beats sorting. */
const SHORT_LIST = 24;

/** Scratch: a short list's files that are in no set yet, and the last word of each one's digest. */
const [left, lastWords] = [new Uint32Array(SHORT_LIST), new Int32Array(SHORT_LIST)];

function splitShort(column: HashColumn, files: number[], lists: number[][]): void {
  const { width, known, words } = column;
  let count = 0;
  for (let index = 0; index < files.length; index++) {
    const file = files[index]!;
    left[count] = file;
    lastWords[count] = words[(width >> 2) * (file + 1) - 1]!;
    if (known[file]) count++;
  }
  for (let first = 0; first < count - 1; first++) {
    let set: number[] | undefined;
    let kept = first + 1;
    for (let other = kept; other < count; other++) {
      if (lastWords[other] !== lastWords[first] || order(column, left[first]!, left[other]!) !== 0) {
        left[kept] = left[other]!;
        lastWords[kept++] = lastWords[other]!;
      } else if (set) set.push(left[other]!);
      else lists.push((set = [left[first]!, left[other]!]));
    }
    count = kept;
  }
}

/** Adds to `lists` those of two or more files that share a digest. A file without one is in no list. */
export function splitByDigest(column: HashColumn, files: number[], lists: number[][] = []): number[][] {
  if (files.length <= SHORT_LIST) {
    splitShort(column, files, lists);
    return lists;
  }
  const sorted = files.filter((file) => column.known[file]).sort((a, b) => order(column, a, b));
  for (let from = 0, to = 1; from < sorted.length; from = to++) {
    while (to < sorted.length && order(column, sorted[from]!, sorted[to]!) === 0) to++;
    if (to - from > 1) lists.push(sorted.slice(from, to));
  }
  return lists;
}
