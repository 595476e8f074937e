const version: string | undefined = process.report.getReport().header.glibcVersionRuntime;

/** Whether this is Linux with glibc, of that version or later. */
export const hasGlibc = (least = '2.0'): boolean =>
  version !== undefined && version.localeCompare(least, 'en', { numeric: true }) >= 0;
