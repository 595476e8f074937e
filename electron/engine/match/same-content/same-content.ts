/** Files with the same payload: ruled out by a quick key, then hashed whole, then compared tag by tag. */
import { UserError } from '../../errors.ts';
import { gatherFacts, type Gathering, type Known } from '../../scan/gather-facts.ts';
import { standing, type Layer } from '../../scan/layer.ts';
import { keeperRanking } from '../keeper.ts';
import { compareTags } from './compare-tags.ts';
import { PAYLOAD_KIND, unpackTags } from './content.ts';
import type { PayloadFacts, Reading } from './read-batch.ts';

const KEY_KIND = 'payload key 2';

const MERITS = ['has the most tags'];
/** A quick reading costs less than a message to a worker does. */
const KEYS_PER_BATCH = 64;
const GROUPS_PER_BREATH = 100;

type Learn = Gathering<PayloadFacts>['learn'];

/** Files asked for in one turn of the event loop go to a worker together. */
function learner({ job }: Layer, depth: 'quick' | 'whole', batchSize: number): Learn {
  let open: { paths: string[]; readings: Promise<Reading[]> } | undefined;
  return async (_, path) => {
    if (!open || open.paths.length >= batchSize) {
      const paths: string[] = [];
      const readings = new Promise((resolve) => setImmediate(resolve)).then(() => {
        if (open?.paths === paths) open = undefined;
        return job.pool.run('payload', { paths, depth });
      });
      open = { paths, readings };
    }
    const index = open.paths.push(path) - 1;
    const reading = (await open.readings)[index]!;
    if ('failure' in reading) throw new UserError(reading.failure);
    return reading;
  };
}

export function colliding(known: Known<PayloadFacts>[]): Known<PayloadFacts>[][] {
  const sets = new Map<string, Known<PayloadFacts>[]>();
  for (const fact of known) {
    if (!fact.info) continue;
    const set = sets.get(fact.info.digest);
    if (set) set.push(fact);
    else sets.set(fact.info.digest, [fact]);
  }
  return [...sets.values()].filter((set) => set.length > 1);
}

export async function findSameContent(layer: Layer): Promise<void> {
  const { job } = layer;
  const gather = (
    files: number[],
    kind: string,
    depth: 'quick' | 'whole',
    batchSize: number,
  ): ReturnType<typeof gatherFacts<PayloadFacts>> =>
    gatherFacts(layer, files, {
      kind,
      stage: 'payload',
      width: 2 * job.pool.threads * batchSize,
      learn: learner(layer, depth, batchSize),
      onProblem: (path, reason) => job.skip(path, `not compared without its tags: ${reason}`),
    });
  const keys = await gather(standing(layer, 'image', 'video', 'audio'), KEY_KIND, 'quick', KEYS_PER_BATCH);
  const candidates = colliding(keys.known).flatMap((set) => set.map(({ file }) => file));
  await groupSameContent(layer, await gather(candidates, PAYLOAD_KIND, 'whole', 1));
}

/** From whole readings: each has a digest, and its tags as its body. */
export async function groupSameContent(
  { job, writer, options, covered, toFile }: Layer,
  { known, body }: Awaited<ReturnType<typeof gatherFacts<PayloadFacts>>>,
): Promise<void> {
  const rank = keeperRanking(options.keep, MERITS, options.qualityFirst);
  for (const [index, set] of colliding(known).entries()) {
    if (index % GROUPS_PER_BREATH === 0) await job.control.breathe();
    const members = set.flatMap(({ file, info }) => {
      const stored = body(file);
      // Another scan may have replaced the fact. Tags that are not known must not pass for none.
      if (!stored || !info?.media) return [];
      const tags = unpackTags(stored);
      const member = toFile(file, info.media, '');
      return [
        {
          ...member,
          member,
          file,
          tags,
          hash: info.digest,
          scores: [-new Set(tags.filter(({ track }) => !track).map(({ digest }) => digest)).size],
        },
      ];
    });
    const { ranked, reason: why } = rank(members);
    const [keeper, ...copies] = ranked;
    if (!keeper || copies.length === 0) continue;
    for (const { file } of copies) covered[file] = 1;
    const files = [
      { ...keeper.member, keep: true, reason: 'same content', differences: [], tagDifferences: [] },
      ...copies.map(({ member, tags }) => ({ ...member, ...compareTags(tags, keeper.tags) })),
    ];
    writer.addGroup({ match: 'same-content', kind: keeper.media.kind, hash: keeper.hash, files, why });
  }
}
