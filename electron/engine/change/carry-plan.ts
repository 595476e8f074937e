/** Plans what is carried to the keepers' sidecars, and names what cannot be. All of it is read from the disk. */
import { basename, dirname } from 'node:path';
import type { MarkedFile } from '../../../shared/clean.ts';
import { codeOf } from '../../../shared/messages/word.ts';
import type { Metadata } from '../../../shared/metadata.ts';
import { reason } from '../../../shared/reason.ts';
import type { Use } from '../../../shared/scan.ts';
import { append } from '../base/collections.ts';
import type { Control } from '../base/control.ts';
import { reasonOf } from '../base/errors.ts';
import { childPath } from '../base/paths.ts';
import { isTellingName } from '../files/companions.ts';
import { sidecarOf, takesSidecar, takesSidecarAt } from '../files/sidecar-place.ts';
import { readEmbeddedAt } from '../formats/describe.ts';
import { keepsRest, parseSidecar } from '../formats/metadata/sidecar.ts';
import { addToXmp } from '../formats/metadata/write-xmp.ts';
import { holdingLosses, metadataLosses, versionLosses, type Content } from '../rules/content-losses.ts';
import {
  combine,
  contestedAmong,
  isEmpty,
  saidAlone,
  statementOf,
  toWrite,
  valueOf,
} from '../rules/metadata.ts';
import { stateOf, type FileState } from '../system/stat.ts';
import { spend } from './families.ts';
import type { Places } from './places.ts';
import { warn, type Effect, type Family, type Step } from './step.ts';

/** One sidecar to write. */
export interface Carry {
  path: string;
  keeper: string;
  /** With the access that the keeper's place has, which a new sidecar gets. */
  keeperState: FileState;
  facts: Metadata;
  /** The sidecar that a new one is made from, as the plan read it. */
  from?: { path: string; state: FileState } | undefined;
}

export interface Carrying {
  carries: Carry[];
  /** Each sidecar that is written or relied on, as it was read. Null if there is none yet. */
  sidecars: [path: string, state: FileState | null][];
}

interface Setting {
  places: Places;
  control: Control;
  effect: Effect;
  merges: boolean;
  /** The report's word on a file. */
  fileOf(path: string, match: Step['match']): MarkedFile | undefined;
  usesOf(path: string): { usedBy: Use[]; says?: Metadata | undefined };
}

const tellingSidecars = (path: string, places: Places): string[] =>
  places.companions(path).flatMap(({ name }) => (isTellingName(name) ? childPath(dirname(path), name) : []));

/** With `inPlace`, as it is in a new place: with these sidecars, and in no album or catalog. */
function contentOf(path: string, { places, control, usesOf }: Setting, inPlace?: string[]): Content {
  const sidecars = (inPlace ?? tellingSidecars(path, places)).flatMap((sidecar) => {
    const read = places.sidecar(sidecar);
    return read ? [{ name: basename(sidecar), says: read.says }] : [];
  });
  const { usedBy, says: catalogs } = inPlace ? { usedBy: [] } : usesOf(path);
  try {
    const { says: embedded, holds, notes } = readEmbeddedAt(path, control);
    return { ...statementOf({ embedded, sidecars, catalogs, usedBy }), holds, notes };
  } catch (error) {
    return { ...statementOf({ embedded: undefined, sidecars, catalogs, usedBy }), unread: reasonOf(error) };
  }
}

/** An exact copy without sidecars, albums or a catalog says only what its keeper does, and is not read. */
const maySayMore = ({ path, match, keeperMovesTo }: Step, { places, usesOf }: Setting): boolean =>
  match !== 'identical' ||
  keeperMovesTo !== undefined ||
  tellingSidecars(path, places).length > 0 ||
  usesOf(path).usedBy.length > 0;

/** What no sidecar can carry. It is weighed against the step's own keeper, and the plan passes that along a chain. */
function nameVersionLosses(step: Step, own: Content, keeper: Content, { fileOf }: Setting): void {
  if (step.match === 'identical') return;
  if (step.match === 'related') warn(step, 'loses', reason('is-no-copy'));
  const version = (path: string): [string, Content] => {
    const { quality = 0, edited, damaged } = fileOf(path, step.match) ?? {};
    return [path, step.match === 'similar' ? { quality, damaged, edits: edited ? [] : undefined } : {}];
  };
  for (const { text } of [
    ...versionLosses(version(step.path), version(step.keeper)),
    ...holdingLosses(step.match === 'same-content' ? { holds: own.holds } : own, keeper),
  ])
    warn(step, 'loses', text);
}

/** A keeper as it will be before anything is carried to it. */
interface Recipient extends Omit<Carry, 'facts'> {
  content: Content;
  /** Its sidecars that are there already, in either place. */
  sidecars: string[];
  takesSidecar: boolean;
  /** What is said of it only where it lies now, if it is to take a place. */
  leftBehind?: Metadata;
}

function inOwnPlace({ keeper, keeperState }: Step, setting: Setting): Recipient {
  const { places } = setting;
  const companions = places.companions(keeper);
  return {
    ...{ keeper, keeperState, path: sidecarOf(keeper, companions) },
    content: contentOf(keeper, setting),
    sidecars: tellingSidecars(keeper, places),
    takesSidecar: !places.isProtected(keeper, keeperState) && takesSidecar(keeper, companions),
  };
}

function inPlaceOf(giver: Step, setting: Setting): Recipient {
  const {
    keeper,
    keeperState,
    state: { mode, uid, gid },
    leaves = [],
    brings = [],
  } = giver;
  const { path, from } = giver.newSidecar!;
  const sidecars = [...new Set([...leaves, ...(stateOf(path) ? [path] : [])])].filter(isTellingName);
  const coming = [...(from ? [from] : []), ...brings.map(({ source }) => source)];
  const content = contentOf(keeper, setting, [...sidecars, ...coming]);
  return {
    ...{ keeper, keeperState: { ...keeperState, mode, uid, gid }, path, content },
    sidecars: [...sidecars, ...tellingSidecars(keeper, setting.places)],
    from: from ? { path: from, state: setting.places.sidecar(from)!.state } : undefined,
    takesSidecar: !brings.some(({ target }) => target === path) && takesSidecarAt(giver.keeperMovesTo!, path),
    leftBehind: saidAlone(contentOf(keeper, setting), content).facts,
  };
}

/** Facts go to the file that stays at the end of a chain of keepers. */
export function planCarrying(families: Family[], setting: Setting): Carrying {
  const { places, control, effect, merges } = setting;
  if (effect.keepsPath) return { carries: [], sidecars: [] };
  const carries = new Map<string, Carry>();
  const sidecars: Carrying['sidecars'] = [];
  const steps = new Map(families.flat().map((step) => [step.path, step]));
  /** For a keeper that takes a place, the step that gives it. */
  const givers = new Map(
    families.flat().flatMap((step) => (step.keeperMovesTo ? [[step.keeper, step]] : [])),
  );
  const byKeeper = new Map<string, [Step, Step][]>();
  for (const step of steps.values()) {
    if (step.isSpent || places.ownerOf(step.path) || !maySayMore(step, setting)) continue;
    let last = step;
    while (steps.has(last.keeper)) last = steps.get(last.keeper)!;
    append(byKeeper, last.keeper, [step, last]);
  }

  function isWritable({ path, takesSidecar }: Recipient): boolean {
    if (!merges || !takesSidecar || steps.has(path)) return false;
    const there = stateOf(path);
    return !there || (places.sidecar(path) !== undefined && !places.isProtected(path, there));
  }

  for (const [keeper, pairs] of byKeeper) {
    control.checkpoint();
    const giver = givers.get(keeper);
    const recipient = giver ? inPlaceOf(giver, setting) : inOwnPlace(pairs[0]![1], setting);
    const { path, keeperState, content, leftBehind } = recipient;
    // The halves of a pair may share a sidecar, which is written once.
    const earlier = carries.get(path);
    const from = earlier?.from ?? recipient.from;
    const kept = earlier ? { ...content, says: combine([earlier.facts, content.says]).says } : content;
    const contents = new Map(pairs.map(([step]) => [step.path, contentOf(step.path, setting)]));
    const contested = contestedAmong([...contents.values()]);
    const factsOf = (step: Step): Metadata => {
      const { facts } = saidAlone(contents.get(step.path)!, kept);
      for (const name of contested.flatMap((field) => Object.keys(valueOf(field, facts) ?? {})))
        delete facts[name as keyof Metadata];
      return facts;
    };
    const all = combine([...pairs.map(([step]) => factsOf(step)), leftBehind]).says;
    const facts = all && toWrite(all, kept.says);
    const isCarried =
      facts && isWritable(recipient) && fitsXmp(path, places.sidecar(from?.path ?? path), facts);
    if (isCarried || from)
      carries.set(path, {
        path,
        from,
        keeper,
        keeperState,
        facts: { ...earlier?.facts, ...(isCarried && facts) },
      });

    const reliesOn = [...new Set([...(carries.has(path) ? [path] : []), ...recipient.sidecars])];
    for (const sidecar of reliesOn)
      sidecars.push([sidecar, places.sidecar(sidecar)?.state ?? stateOf(sidecar) ?? null]);
    for (const [step] of pairs) {
      const own = contents.get(step.path)!;
      const unread = step.match === 'identical' ? undefined : own.unread;
      const losses = metadataLosses(
        { ...own, unread, contested },
        { ...kept, noSidecar: !isCarried },
        setting.usesOf(step.path).usedBy.map(({ says }) => says),
      );
      for (const { text, carried } of losses) if (!carried) warn(step, 'loses', text);
      const given = (step === giver ? combine([factsOf(step), leftBehind]).says : factsOf(step)) ?? {};
      if (isCarried && !isEmpty(given)) step.carries = { sidecar: path, facts: given };
      // The album lives on in the keeper's sidecar.
      if (step.carries?.facts.albums) step.warnings = withoutAlbumWarning(step);
      if (reliesOn.length > 0 && (own.says || step === giver)) step.reliesOn = reliesOn;
      const next =
        step.keeper === keeper ? kept : (contents.get(step.keeper) ?? contentOf(step.keeper, setting));
      nameVersionLosses(step, own, next, setting);
    }
  }

  // A sidecar that equals the keeper's will not once that has been written.
  for (const family of families)
    for (const twin of family.filter(({ keeper }) => carries.has(keeper))) spend(family, twin, effect);
  return { carries: [...carries.values()], sidecars };
}

function withoutAlbumWarning({ warnings }: Step): Step['warnings'] {
  const others = warnings?.filter(({ text }) => codeOf(text) !== 'used-by-album');
  return others?.length ? others : undefined;
}

/** Otherwise the facts are named as lost: XML cannot hold them, or stars would replace the keeper's own rejection. */
function fitsXmp(path: string, existing: ReturnType<Places['sidecar']>, facts: Metadata): boolean {
  try {
    return keepsRest(parseSidecar(path, addToXmp(existing?.bytes, facts)), existing);
  } catch {
    return false;
  }
}
