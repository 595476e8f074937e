/**
 * Test files that need Linux: names that are not UTF-8 or that Windows forbids, symbolic links, modes, pipes,
 * mounts, bash, jdupes, or the freedesktop trash. Elsewhere they are left out, and the run says so.
 */
const NEED_LINUX = [
  'test/cli/{clean,containers,folders,missing,settings}.test.ts',
  'test/engine/change/{faults,property,refusals,take-place,undo,volumes}.test.ts',
  'test/engine/drives/*.test.ts',
  'test/engine/backup/{check,copy-missing}.test.ts',
  'test/engine/backup/catalogs.test.ts',
  'test/engine/folders/requests.test.ts',
  'test/engine/match/video/similar-videos.test.ts',
  'test/engine/formats/ffmpeg/ffmpeg.test.ts',
  'test/engine/system/devices.test.ts',
  'test/engine/report/{formats,output,read}.test.ts',
  'test/engine/scan/{against-others,content,odd-filesystems}.test.ts',
  'test/engine/window/backup.test.ts',
  'test/engine/store/library.test.ts',
  'test/engine/files/walk.test.ts',
  'test/e2e/{backup,clean,folders,review}.spec.ts',
];

/** These rewrite paths with slashes, or start npm as a program, so they also run on macOS. */
const NEED_POSIX = ['test/stored/stored.test.ts', 'test/scripts/install.test.ts'];

export function leftOutHere(ending: '.test.ts' | '.spec.ts'): string[] {
  if (process.platform === 'linux') return [];
  const files = [...NEED_LINUX, ...(process.platform === 'win32' ? NEED_POSIX : [])].filter((file) =>
    file.endsWith(ending),
  );
  console.error(`NOT RUN on ${process.platform}:\n${files.join('\n')}`);
  return files;
}
