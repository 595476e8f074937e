/** A file of a source or of the library, with what gathering has learnt of it. */
import type { GatherOutcome } from '../../../../shared/gather.ts';
import type { Kind } from '../../../../shared/media.ts';
import type { Metadata } from '../../../../shared/metadata.ts';
import { reason, type Reason } from '../../../../shared/reason.ts';
import type { Companion } from '../../files/companions.ts';
import type { Said } from '../../match/metadata.ts';
import type { SidecarFacts } from '../../match/metadata-batch.ts';
import { statementOf } from '../../rules/metadata.ts';

export interface Fate {
  outcome: GatherOutcome;
  reason: Reason;
}

export interface Item {
  /** Its index in the inventory's table. */
  file: number;
  path: string;
  name: string;
  size: number;
  kind: Kind;
  /** Undefined in the library. */
  source?: string | undefined;
  archive?: string | undefined;
  /** A member's own time, in milliseconds. */
  modified?: number | undefined;
  /** Its folder, spelt alike in all parts of an export. */
  tree: string;
  hash?: string | undefined;
  said?: Said | undefined;
  /** Of a sidecar whose facts could be read. */
  facts?: SidecarFacts | undefined;
  partners: Item[];
  sidecars: (Companion & { item: Item })[];
  /** What an export's albums and index, and photo managers' catalogs, say of it. */
  listed: Metadata[];
  /** Of such a list: the files that it speaks of. */
  lists?: Item[];
  /** Of such a list: says what of it the library has no place for. */
  unkept?: Reason;
  /** Set once it is known that it is not copied. */
  fate?: Fate | undefined;
  /** The copy that stands for it. */
  keeper?: Item;
  /** Why it is copied, though another file is like it. */
  keptFor?: Reason | undefined;
  betterThan?: Item | undefined;
  /** What a full read found wrong with it. Only a file that is like another is read so. */
  damage?: Reason | undefined;
  /** Look-alikes that are kept as well, such as its edits or its original. */
  versions?: Item[];
}

export const isMedia = ({ kind }: Item): boolean => kind !== 'other';
export const filesOf = (items: Item[]): number[] => items.map(({ file }) => file).sort((a, b) => a - b);
export const isInLibrary = ({ source }: Item): boolean => source === undefined;

/** What is to be said of a file that is copied, beyond that it is new. */
export const noteOn = ({ damage, keptFor }: Item): Reason | undefined =>
  damage ? reason('gather.damaged', { reason: damage }) : keptFor;

/** The file that is, or will be, in the library for this one. */
export const keeperOf = (item: Item): Item => (item.keeper ? keeperOf(item.keeper) : item);

/** A source's file that the library is to have, itself or through its keeper. */
export const isWanted = (item: Item): boolean =>
  !isInLibrary(item) && (!item.fate || item.keeper !== undefined);

/** All that the file, its sidecars and its export say. */
export function saysOf({ said, sidecars, listed }: Item): Metadata | undefined {
  const told = sidecars.flatMap(({ name, item: { facts } }) => (facts ? [{ name, says: facts.says }] : []));
  return statementOf({
    embedded: said?.says,
    sidecars: [...told, ...listed.map((says) => ({ name: '', says }))],
    catalogs: undefined,
    usedBy: undefined,
  }).says;
}
