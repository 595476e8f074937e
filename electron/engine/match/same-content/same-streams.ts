/** The same streams in another container, such as a film moved from MKV to MP4. */
import { availableParallelism } from 'node:os';
import { Undecodable, UserError } from '../../errors.ts';
import type { Ffmpeg } from '../../media/ffmpeg/ffmpeg.ts';
import { quickStreamKey, readStreams } from '../../media/ffmpeg/streams.ts';
import type { Tag } from '../../media/payload/tag.ts';
import { gatherFacts } from '../../scan/gather-facts.ts';
import { standing, type Layer } from '../../scan/layer.ts';
import type { NewFact } from '../../store/facts.ts';
import { nameOf, toBatch } from '../../walk/file-table.ts';
import { isParsedVideo, joinTags, packTags, STREAMS_KIND, unpackTags } from './content.ts';
import type { PayloadFacts } from './read-batch.ts';
import { colliding, groupSameContent } from './same-content.ts';

export async function findSameStreams(layer: Layer, ffmpeg: Ffmpeg): Promise<void> {
  const { job, table } = layer;
  const videos = standing(layer, 'video');
  const isParsed = (file: number): boolean => isParsedVideo(nameOf(table, file));
  if (videos.length < 2 || videos.every(isParsed)) return;

  const gather = (
    files: number[],
    kind: string,
    learn: (file: number, path: string) => Promise<NewFact<PayloadFacts>>,
  ): ReturnType<typeof gatherFacts<PayloadFacts>> =>
    gatherFacts(layer, files, {
      kind,
      stage: 'payload',
      width: Math.min(4, availableParallelism()),
      learn,
      onProblem: (path, reason) => job.skip(path, `not compared without its container: ${reason}`),
    });

  async function parsedTags(file: number, path: string): Promise<Tag[]> {
    const [reading] = isParsed(file) ? await job.pool.run('payload', { paths: [path], depth: 'whole' }) : [];
    if (reading && 'failure' in reading) throw new UserError(reading.failure);
    if (reading && 'problem' in reading) throw new Undecodable(reading.problem);
    return reading?.body ? unpackTags(reading.body) : [];
  }

  const keys = await gather(videos, 'stream key 1', async (_, path) => {
    const digest = await quickStreamKey(ffmpeg, path, job.control);
    return { info: digest ? { digest } : null };
  });
  const candidates = colliding(keys.known)
    .map((set) => set.map(({ file }) => file))
    .filter((set) => !set.every(isParsed));
  const wholes = await gather(candidates.flat(), STREAMS_KIND, async (file, path) => {
    const { digest, tags } = await readStreams(ffmpeg, path, job.control);
    const [headers] = await job.pool.run('describe', toBatch(table, [file]));
    const all = joinTags(tags, await parsedTags(file, path));
    return { info: { digest, media: headers?.info }, body: packTags(all) };
  });
  await groupSameContent(layer, wholes);
}
