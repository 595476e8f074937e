/** Test files that a whole run under Wine does not load, by cause. Loading one takes seconds there. With a filter they run. */
export const LEFT_OUT: Record<string, string[]> = {
  'they need Linux’s mounts and loop devices': [
    'engine/drives/{attributes,drive-limits,power-cuts,same-file}.test.ts',
  ],
  'there is no Windows ffmpeg under Wine': [
    'cli/containers.test.ts',
    'engine/drives/failing-tools.test.ts',
    'engine/match/{sound,video}/**',
  ],
  'their stored data was recorded with the paths of Linux': ['stored/**'],
  'they are of the page and the build, which do not run under Wine': [
    'renderer/**',
    'scripts/{build,install,lint-rules,start}.test.ts',
  ],
  'they are too slow under Wine for a whole run': [
    'engine/drives/{change-time,messy-trees,relied-on}.test.ts',
    'engine/files/passed-over.test.ts',
    'engine/gather/property.test.ts',
    'engine/match/original-first.test.ts',
    'engine/match/pictures/**',
    'engine/review/{differing,lasting,reading}.test.ts',
    'engine/store/{group-query,prune}.test.ts',
    'engine/window/entries.test.ts',
  ],
};
