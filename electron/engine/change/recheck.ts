/**
 * Checks a copy that is not an exact one against what the scan saw, for the plan and again before it goes.
 *
 * A change time that has moved may mean an attribute that was set, or an edit whose modification time was put
 * back. So such a file is read, and compared with what the scan cached under the times that the marks give.
 */
import { parentPort, receiveMessageOnPort } from 'node:worker_threads';
import { kindByName } from '../../../shared/media.ts';
import { reason, type Reason } from '../../../shared/reason.ts';
import type { Control } from '../base/control.ts';
import { reasonOf, UserError } from '../base/errors.ts';
import {
  isParsedVideo,
  joinTags,
  PAYLOAD_KIND,
  readPayload,
  STREAMS_KIND,
  unpackTags,
  type Payload,
} from '../formats/payload.ts';
import { compareTags, tagsAtStake } from '../rules/tags.ts';
import { FILE_HASH_KIND, recallFacts, type RecalledFact } from '../store/cache/facts.ts';
import { outwaitTick, wholeHash } from '../system/read.ts';
import { toMilliseconds, type FileState } from '../system/stat.ts';
import { warn, type Role, type Step } from './step.ts';

export interface StreamsQuestion {
  streamsOf: string;
  /** Its settings may name the ffmpeg to use. */
  dataDir: string;
}

type Answer = Payload | { failure: Reason };

const sleeper = new Int32Array(new SharedArrayBuffer(4));

/** Undefined outside the clean-up thread. */
let dataDir: string | undefined;

/** For the clean-up thread, before each job. */
export const recheckWith = (folder: string): void => void (dataDir = folder);

/** The clean-up thread is synchronous, so it could not end an ffmpeg on Cancel. It asks the thread that started it. */
function askStreams(path: string, control: Control): Payload | undefined {
  if (!parentPort || dataDir === undefined) return undefined;
  parentPort.postMessage({ streamsOf: path, dataDir } satisfies StreamsQuestion);
  for (;;) {
    const answer = receiveMessageOnPort(parentPort)?.message as Answer | undefined;
    control.checkpoint();
    if (answer && 'failure' in answer) throw new UserError(answer.failure);
    if (answer) return answer;
    Atomics.wait(sleeper, 0, 0, 10);
  }
}

export async function answerStreams(
  { streamsOf, dataDir }: StreamsQuestion,
  control: Control,
): Promise<Answer> {
  try {
    const ffmpeg = (await import('../formats/ffmpeg/chosen.ts')).chosenFfmpeg(dataDir);
    if (!ffmpeg) return { failure: reason('recheck-needs-ffmpeg') };
    const { readStreams } = await import('../formats/ffmpeg/streams.ts');
    return await readStreams(ffmpeg, streamsOf, control);
  } catch (error) {
    return { failure: reasonOf(error) };
  }
}

/** One of a step's two files. */
interface Side {
  role: Role;
  path: string;
  state: FileState;
  /** Its change time has moved since the scan. */
  isTouched: boolean;
  recall(...kinds: string[]): RecalledFact[];
}

function sidesOf(step: Step, state: FileState, keeperState: FileState): [Side, Side] {
  function side(role: Role, path: string, planned: FileState, now: FileState, scanned?: number): Side {
    const changed = scanned ?? toMilliseconds(planned.ctime);
    const file = { path, size: now.size, modified: toMilliseconds(now.mtime), changed };
    return {
      role,
      path,
      state: now,
      isTouched: now.ctime !== planned.ctime || toMilliseconds(now.ctime) !== changed,
      recall: (...kinds) => (dataDir === undefined ? [] : recallFacts(dataDir, file, kinds)),
    };
  }
  return [
    side('copy', step.path, step.state, state, step.changed),
    side('keeper', step.keeper, step.keeperState, keeperState, step.keeperChanged),
  ];
}

const edited = ({ role }: Side): UserError => new UserError(reason(`${role}-changed-since-scan`));
const inDoubt = ({ role }: Side): UserError => new UserError(reason(`${role}-maybe-changed`));

function checkLookAlike(side: Side, control: Control): void {
  if (!side.isTouched) return;
  const hash = side.recall(FILE_HASH_KIND)[0]?.info?.hash;
  if (!hash) throw inDoubt(side);
  if (wholeHash({ path: side.path, size: side.state.size }, control) !== hash) throw edited(side);
}

function readStreams(path: string, control: Control): Payload | undefined {
  const streams = kindByName(path) === 'video' ? askStreams(path, control) : undefined;
  const parsed = streams && isParsedVideo(path) ? readPayload(path, 'whole', control) : undefined;
  return streams && { digest: streams.digest, tags: joinTags(streams.tags, parsed?.tags ?? []) };
}

/** Ways to split a file into content and tags. Each gives nothing for a format that it does not know. */
const READERS: [kind: string, read: (path: string, control: Control) => Payload | undefined][] = [
  [PAYLOAD_KIND, (path, control) => readPayload(path, 'whole', control)],
  [STREAMS_KIND, readStreams],
];

function cachedContent(side: Side, kind: string): Payload | undefined {
  const [fact] = side.recall(kind);
  return fact?.info?.digest && fact.body
    ? { digest: fact.info.digest, tags: unpackTags(fact.body) }
    : undefined;
}

/** The tags of both files, if their content is the same. A plan may take an untouched file's from the cache. */
function sameContent(sides: [Side, Side], isPlan: boolean, control: Control): [Payload, Payload] {
  for (const [kind, read] of READERS) {
    const unknown: Side[] = [];
    const contentOf = (side: Side): Payload | undefined => {
      const cached = isPlan || side.isTouched ? cachedContent(side, kind) : undefined;
      if (!side.isTouched) return cached ?? read(side.path, control);
      const content = read(side.path, control);
      if (!cached) unknown.push(side);
      else if (JSON.stringify(cached) !== JSON.stringify(content)) throw edited(side);
      return content;
    };
    const own = contentOf(sides[0]);
    const keeper = own && contentOf(sides[1]);
    if (!own || own.digest !== keeper?.digest) continue;
    // Without the cache, a keeper that holds everything shows the copy to be spare. A loss may be one that the user never saw.
    if (unknown[0] && tagsAtStake(own.tags, keeper.tags).length > 0) throw inDoubt(unknown[0]);
    return [own, keeper];
  }
  throw new UserError(reason('content-differs-from-keeper'));
}

/** For the plan. It throws a refusal, or names in the step's warnings what would be lost. */
export function checkContent(step: Step, control: Control): void {
  if (step.match === 'identical') return;
  const sides = sidesOf(step, step.state, step.keeperState);
  if (step.match !== 'same-content') return sides.forEach((side) => checkLookAlike(side, control));
  const [own, keeper] = sameContent(sides, true, control);
  step.namedLosses = tagsAtStake(own.tags, keeper.tags).map(({ digest }) => digest);
  const { keep, reason: text } = compareTags(own.tags, keeper.tags);
  if (keep) warn(step, 'loses', text);
}

/** Right before the removal, with both files as they are now. */
export function recheck(step: Step, state: FileState, keeperState: FileState, control: Control): void {
  const sides = sidesOf(step, state, keeperState);
  // From here on, another edit moves the change time again.
  for (const side of sides) if (side.isTouched) outwaitTick(side.state.ctime, Date.now(), control);
  if (step.match !== 'same-content') return sides.forEach((side) => checkLookAlike(side, control));
  const [own, keeper] = sameContent(sides, false, control);
  const named = new Set(step.namedLosses);
  if (tagsAtStake(own.tags, keeper.tags).some(({ digest }) => !named.has(digest)))
    throw new UserError(reason('loss-not-in-plan', { reason: compareTags(own.tags, keeper.tags).reason }));
}
