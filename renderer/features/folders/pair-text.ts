/** A pair of folders in plain words. */
import type { FolderPair, Side } from '../../../shared/folders.ts';
import { message } from '../../../shared/messages/message.ts';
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
    return message('folders.not-known', { count: pair.unknownInA + pair.unknownInB });
  }
  if (pair.relation === 'identical') return message('common.the-same');
  const names = { inner: sideName(pair, 'a'), outer: sideName(pair, 'b') };
  if (pair.relation === 'overlap') return message('folders.overlap', names);
  return message('folders.contained', names);
}
