/** Plans, History, and the pictures of files that are in no scan. */
export const en = {
  'listed-file-gone': 'that file is no longer there',
} as const;
