/** Plans, History, and the pictures of files that are in no scan. */
export const en = {
  'listed-file-gone': 'that file is no longer there',

  'companions.go-along':
    '{count, plural, one {# companion file goes} other {# companion files go}} along ({bytes, number, bytes}).',
  'companions.went-along':
    '{count, plural, one {# companion file} other {# companion files}} went along ({bytes, number, bytes}).',
  'companions.came-back':
    '{count, plural, one {# companion file} other {# companion files}} came back too ({bytes, number, bytes}).',
  'companions.left-alone':
    '{count, plural, one {# companion file was} other {# companion files were}} left alone.',
  'companions.plus':
    'plus {count, plural, one {# companion file} other {# companion files}} ({bytes, number, bytes})',
  'companions.with': 'With {name} ({bytes, number, bytes})',
  'companions.undo': 'Undo {count, plural, one {# companion file} other {# companion files}}',

  'plan.other-ways': 'Other ways',
  'plan.by-folder': 'What each folder gives up',
  'plan.other-folders': 'Other folders',
  'plan.the-files': 'The files',
  'plan.carries': 'Saved to {name} first: {facts}',

  'history.search': 'Search all clean-ups',
  'history.search-results': 'Search results',
  'history.files-found': 'Files found',
  'history.found': '{count, plural, one {# file} other {# files}} found',
  'history.none-found': 'No clean-up has such a file',
  'history.none-found-note': 'Try fewer words, from the name that the file had or the folders it was in.',
  'history.show-clean-up': 'Show this clean-up',
  'history.companion': 'A companion file',
} as const;
