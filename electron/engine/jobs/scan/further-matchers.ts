/** The levels of match after `identical`. A scan that does not ask for them never loads this. */
import { chosenFfmpeg } from '../../formats/ffmpeg/chosen.ts';
import { installCommand } from '../../formats/ffmpeg/ffmpeg.ts';
import { hashMembers } from '../../match/clusters.ts';
import { ungroupedFiles, type ScanContext } from '../../match/context.ts';
import { similarPictures } from '../../match/pictures/similar-pictures.ts';
import { findSameContent, findSameStreams } from '../../match/same-content/same-content.ts';
import { similarSound } from '../../match/sound/similar-sound.ts';
import { similarVideos } from '../../match/video/similar-videos.ts';
import { groupsOf, type Cluster } from '../../rules/grouping.ts';
import { saveCluster } from '../../store/scans/clusters.ts';
import { compareCompanions } from './companions.ts';

const CLUSTERS_PER_YIELD = 500;

async function record(context: ScanContext, clusters: Cluster[]): Promise<void> {
  const { job, library, writer, options } = context;
  for (const [index, cluster] of clusters.entries()) {
    if (index % CLUSTERS_PER_YIELD === 0) await job.control.yieldOrCancel();
    writer.later(() => saveCluster(library, writer.scanId, cluster));
    groupsOf(cluster, options).forEach(writer.addGroup);
  }
  await hashMembers(context, clusters);
}

/** Quickest first. */
export async function findAlike(context: ScanContext): Promise<void> {
  const wantsSimilar = context.options.match === 'similar';
  const ffmpeg = chosenFfmpeg(context.library.dataDir, context.library.notify);
  await findSameContent(context);
  if (wantsSimilar) await record(context, await similarPictures(context));
  if (ffmpeg) {
    await findSameStreams(context, ffmpeg);
    if (wantsSimilar) await record(context, await similarSound(context, ffmpeg));
    if (wantsSimilar) await record(context, await similarVideos(context, ffmpeg));
  } else {
    const files = (
      wantsSimilar ? ungroupedFiles(context, 'video', 'audio') : ungroupedFiles(context, 'video')
    ).length;
    if (files > 0) context.job.summary.withoutFfmpeg = { files, install: installCommand() };
  }
  await compareCompanions(context, context.library, context.writer);
}
