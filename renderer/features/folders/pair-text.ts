/** A pair of folders in plain words. */
import type { FolderPair, Side } from '../../../shared/folders.ts';
import { countOf } from '../../../shared/format.ts';
import { nameOf, tellingName } from '../../ui/text/path-parts.ts';

export const SIDES: Side[] = ['a', 'b'];
export const OTHER_SIDE: Record<Side, Side> = { a: 'b', b: 'a' };

/** Two folders of one name are told apart by a folder above them: "Old laptop › Pictures". */
export function sideName(pair: FolderPair, side: Side): string {
  const [own, other] = [pair[side], pair[OTHER_SIDE[side]]];
  const name = nameOf(own);
  if (name !== nameOf(other)) return name;
  const above = tellingName(own, [other]);
  return above === '' || above === name ? name : `${above} › ${name}`;
}

export function sideFigures(pair: FolderPair, side: Side): { only: number; bytes: number; unknown: number } {
  return side === 'a'
    ? { only: pair.onlyInA, bytes: pair.onlyInABytes, unknown: pair.unknownInA }
    : { only: pair.onlyInB, bytes: pair.onlyInBBytes, unknown: pair.unknownInB };
}

export function verdictOf(pair: FolderPair): string {
  if (pair.notKnown) {
    return `Not known: ${countOf(pair.unknownInA + pair.unknownInB, 'file')} could not be read`;
  }
  if (pair.relation === 'identical') return 'The same';
  if (pair.relation === 'overlap') return `Most of ${sideName(pair, 'a')} is also in ${sideName(pair, 'b')}`;
  return `Everything in ${sideName(pair, 'a')} is also in ${sideName(pair, 'b')}`;
}
