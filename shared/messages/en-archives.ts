export const en = {
  'stage.archives': 'Reading archives',
  'archive-cut-off': 'the archive is cut off, as after a download that did not finish',
  'archive-damaged': 'the archive is damaged',
  'archive-damaged-throughout':
    'the archive is damaged, and has one checksum for all its files, so none of them can be trusted',
  'archive-encrypted': 'encrypted with a password; unpack it first',
  'archive-unsupported': 'packed as {format}, which is not supported; unpack it first',
  'archive-split': 'one piece of a split ZIP, which is not supported; unpack it first',
  'archive-too-many-entries': 'the archive has more than the limit of {limit, number} entries',
  'archive-expands-too-far':
    'the archive would expand to more than the limit of {limit, number} times its size',
  'archive-nested-too-deep': 'an archive nested more than one level deep is not opened',
  'member-damaged': 'damaged in its archive: the checksum does not match',
  'member-not-a-file': 'a link or special file in an archive, which is not followed',
  'member-name-unsafe': 'its name in the archive, {name}, is unsafe: it leads outside the archive',
  'spool-full':
    'No space is left in {folder}, where files from archives are unpacked a few at a time. Free some space there, or use another data folder.',
  'spool-failed': 'Files from archives cannot be unpacked into {folder}: {reason}',
  'in-archive': 'in an archive, which is never changed',
  'not-in-archive': 'not in an archive',
  'keeper-in-archive': 'the copy that would stay lies in an archive',
  'member-not-copied': 'in an archive; twinsift gather copies files out of archives',
  'archive.zip-already-there':
    "{alreadyThere, number} of this ZIP's {files, plural, one {# file} other {# files}} {alreadyThere, plural, one {is already} other {are already}} in your library.",
  'archive.other-already-there':
    "{alreadyThere, number} of this archive's {files, plural, one {# file} other {# files}} {alreadyThere, plural, one {is already} other {are already}} in your library.",
  'archive.alike': '{count, plural, one {# more has} other {# more have}} a look-alike there.',
  'archive.nothing': 'It holds nothing to compare.',
  'archive.partly-unread': 'Not all of it could be read.',
  'archive.alone':
    'It holds {files, plural, one {# file} other {# files}}. Scan your library with it to see which are already there.',
  'archive.heading': 'Archives',
  'archive.badge': 'In an archive',
  'archive.not-opened': '{count, plural, one {# archive was} other {# archives were}} not opened.',
  'archive.look-inside': 'Look inside',
  'archive.more':
    'And {count, plural, one {# more archive} other {# more archives}}. An exported report lists all.',
  'archive.line': '{path}: {text}',
  'archives-not-opened':
    '{count, plural, one {# archive was} other {# archives were}} not opened. Add --archives to look inside.',
} as const;
