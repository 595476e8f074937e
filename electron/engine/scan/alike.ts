/** The levels of match after `identical`. A scan that does not ask for them never loads this. */
import type { Cluster } from '../match/likeness/cluster.ts';
import { groupsOf } from '../match/likeness/groups.ts';
import { hashMembers } from '../match/likeness/member-hashes.ts';
import { similarPictures } from '../match/pictures/similar-pictures.ts';
import { findSameContent } from '../match/same-content/same-content.ts';
import { findSameStreams } from '../match/same-content/same-streams.ts';
import { similarSound } from '../match/sound/similar-sound.ts';
import { similarVideos } from '../match/video/similar-videos.ts';
import { chosenFfmpeg } from '../media/ffmpeg/chosen-ffmpeg.ts';
import { installCommand } from '../media/ffmpeg/ffmpeg.ts';
import { saveCluster } from '../store/clusters.ts';
import { settleCompanions } from './companions.ts';
import { standing, type Layer } from './layer.ts';

const CLUSTERS_PER_BREATH = 500;

async function record(layer: Layer, clusters: Cluster[]): Promise<void> {
  const { job, library, writer, options } = layer;
  for (const [index, cluster] of clusters.entries()) {
    if (index % CLUSTERS_PER_BREATH === 0) await job.control.breathe();
    writer.later(() => saveCluster(library, writer.scanId, cluster));
    groupsOf(cluster, options).forEach(writer.addGroup);
  }
  await hashMembers(layer, clusters);
}

/** Quickest first. */
export async function findAlike(layer: Layer): Promise<void> {
  const wantsSimilar = layer.options.match === 'similar';
  const ffmpeg = chosenFfmpeg(layer.library.dataDir, layer.library.notify);
  await findSameContent(layer);
  if (wantsSimilar) await record(layer, await similarPictures(layer));
  if (ffmpeg) {
    await findSameStreams(layer, ffmpeg);
    if (wantsSimilar) await record(layer, await similarSound(layer, ffmpeg));
    if (wantsSimilar) await record(layer, await similarVideos(layer, ffmpeg));
  } else {
    const files = (wantsSimilar ? standing(layer, 'video', 'audio') : standing(layer, 'video')).length;
    if (files > 0) layer.job.summary.withoutFfmpeg = { files, install: installCommand() };
  }
  await settleCompanions(layer, layer.library, layer.writer);
}
