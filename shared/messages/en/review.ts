export const review = {
  // Why a file is the keeper.
  intact: 'intact',
  'not-thrown-away': 'not thrown away',
  'not-in-cache': 'not in a cache folder',
  'in-lasting-place': 'not on a camera card or in a temporary folder',
  'in-protected-folder': 'in a protected folder',
  'in-preferred-folder': 'in the preferred folder',
  'oldest-copy': 'oldest copy',
  'newest-copy': 'newest copy',
  'shortest-path': 'shortest path',
  'largest-file': 'largest file',
  'highest-resolution': 'highest resolution',
  'best-copy': 'the best copy',
  'needed-by-link-or-playlist': 'a link or a playlist needs it',
  'stays-with-folder': 'stays with the rest of its folder',
  'most-companions': 'has the most companion files',
  'has-hard-links': 'has other names, which are hard links',
  'in-tidy-folder': 'not in a download, temporary or copied folder',
  'in-fullest-album': 'in the fullest album',
  'original-name': 'has the original name',
  'first-by-name': 'first by name',
  'chosen-by-user': 'you chose it',
  'folder-chosen-by-user': 'you chose to keep its folder',
  'earlier-keeper-marked': 'you marked the copy that was kept before',
  'kept-by-cleanup': 'a clean-up kept it',
  'belongs-with': 'belongs with {name}',

  // How a copy stands to the keeper. `and-also` has one reason in `reasons`.
  'and-also': '{reasons}; {reason}',
  'looks-the-same': 'looks the same',
  'sounds-the-same': 'sounds the same',
  'unmarked-by-user': 'you chose to keep it',
  'owner-stays': 'belongs with a file that stays',
  'not-a-duplicate': 'you said it is not a duplicate',
  'keeper-has-all-tags': 'same content, and the keeper has all its tags',
  'same-tags': 'same tags',
  'more-tags': 'more tags',
  'fewer-tags': 'fewer tags',
  'other-tags': 'other tags',
  'other-presentation': 'other {tag}',

  // What would be lost with a copy.
  'presents-differently': 'it looks or plays differently: {reasons}',
  'loses-tags': 'removing it would lose: {tags}',
  'loses-many-tags': 'removing it would lose: {tags} and {more} more',
  'may-have-own-tags': 'has something that the keeper may lack',
  'keeper-lacks-companion': 'the keeper lacks its companion {name}',
  'companion-not-compared': 'its companion {name} has not been compared yet',
  'companion-differs': "its companion {name} differs from the keeper's",
  'keeper-damaged': 'it is intact, and the copy to keep is damaged',
  'keeper-thrown-away': 'the copy to keep was thrown away in Google Photos, and this one was not',
  'used-by-link':
    '{more, plural, =0 {the link {name} points to it} other {the links {name} and {more} more point to it}}',
  'used-by-linked-folder':
    '{more, plural, =0 {the linked folder {name} shows it} other {the linked folders {name} and {more} more show it}}',
  'used-by-playlist':
    '{more, plural, =0 {the playlist {name} names it} other {the playlists {name} and {more} more name it}}',
  'album-would-lack-track': 'the album {name} would lack this track',
  'album-would-lack-cover': 'the album {name} would lack its cover',
  'hard-links-remain':
    '{count, plural, one {it has another name, which is a hard link, so removing it frees nothing} other {it has {count} other names, which are hard links, so removing it frees nothing}}',

  // Where a keeper may not last.
  'in-cache-folder': 'in a cache folder',
  'in-card-folder': "in a camera card's folder",
  'in-temporary-folder': 'in a temporary folder',

  // Why a marking left a file as it was.
  'last-copy': 'the last copy',
  'has-own-companions': 'has companions that the keeper lacks',
  'copies-lack-companions': 'has companions that the other copies lack',
  'would-lose': 'needed by a link, a playlist or an album, or has what the keeper lacks',
  'only-alike': 'alike, but not identical',
  'only-related': 'related, but not a copy',
  'group-dismissed': 'you said these are not duplicates',
  'empty-frees-nothing': 'empty, so it frees nothing',
  'second-path-frees-nothing': 'another path to a file, so it frees nothing',
  'protected-keeper-stays': 'the keeper is protected, so it cannot be moved',
  'accompanied-keeper-stays': 'the keeper has companions, so it cannot be moved',
  'needed-keeper-stays': 'a link or a playlist needs the keeper, so it cannot be moved',

  // Requests that are refused.
  'no-such-scan': 'there is no scan {id}',
  'no-finished-scan': 'no scan has finished yet',
  'group-forgotten': 'that group is no longer in any scan',
  'file-forgotten': 'that file is no longer in any scan',
  'pair-forgotten': 'that pair of folders is no longer in any scan',
  'file-cleaned-up': 'a clean-up has removed that file',
  'file-is-keeper': 'that file is the keeper; choose the copy whose place it should take',
  'scan-running': 'that scan is still running',
  'other-scan-running': 'another scan is still running',
  'rules-wait-for-scan': 'the rules can be changed once the scan has ended',
  'strictness-waits-for-scan': 'this can be changed once the scan has ended',
  'cleanup-waits-for-scan': 'the scan is still running; let it finish or cancel it first',

  // The databases.
  'node-too-old': 'the database needs Node 22.14 or later, and this is {version}',
  'database-too-new':
    '{path} was written by a newer Twinsift, and is left as it is. Update Twinsift to open it.',
  'database-not-opened': 'cannot open {path}: {reason}',
  'waiting-for-database': 'Waiting for another program to unlock the database.',
  'library-damaged':
    'The database of earlier scans was damaged, so a new one was started. Your files and the history of clean-ups are not affected. The old one is now {path}',
  'library-damaged-in-scan': 'the database was damaged, and a new one was started',
  'decisions-damaged':
    'The list of files that you called not duplicates was damaged, so a new one was started. The old one is now {path}',
  'pruning-failed': 'Old scans could not be cleared from the database: {reason}',
} as const;
