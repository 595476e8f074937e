export const en = {
  // Why a file could not be looked for, or a place not be examined.
  'find.not-a-file': 'it is not a file',
  'find.empty': 'the file is empty',
  'find.not-listed': 'it is not stored on this computer, or is no ordinary file',
  'find.needs-ffmpeg': 'finding it in another encoding needs ffmpeg; install that with {command}',
  'find.archive-not-opened': 'an archive, which was not opened',
  'find.may-be-itself': 'it may be {path} itself, under another path',
  'find.stopped': 'stopped; what was read so far is kept, and the next run goes on from there',
  'find.skips-not-listed':
    '{count, plural, one {# path was} other {# paths were}} not examined; any other format says why',

  // The reports.
  'find.identical': 'an exact copy',
  'find.same-content': 'the same content, {reasons}',
  'find.pixels': '{width} × {height}',
  'find.found': '{count, plural, one {Found:} other {Found # times, the best first:}}',
  'find.found-in-part':
    '{count, plural, one {Found once} other {Found # times}}. There may be other versions ({reason}):',
  'find.unknown': 'Cannot tell ({reason}).',
  'find.not-found': 'Not found.',
  'find.only-itself': 'No other copy was found. The file itself lies there.',
  'find.not-found-in-part': 'Not found in what could be examined.',
  'find.skipped': '{count, plural, one {# path was} other {# paths were}} not examined:',
  'find.more-skipped': 'and {count} more, which --format json lists',
  'find.not-examined': 'Not examined',
  'find.report-title': 'Where these files are',
  'find.report-headline': 'Found {found} of {count, plural, one {# file} other {# files}}',
} as const;
