export const match = {
  // What the backup holds in place of a missing file.
  'retagged-version': 'a retagged version',
  'smaller-version': 'a smaller version',
  'smaller-edited-version': 'a smaller version ({reasons})',
  'larger-version': 'a larger version',
  'larger-edited-version': 'a larger version ({reasons})',
  'another-version': 'another version',
  'another-edited-version': 'another version ({reasons})',

  // Why a file was not compared.
  'payload-not-compared': 'not compared without its tags: {reason}',
  'streams-not-compared': 'not compared without its container: {reason}',
  'looks-not-compared': 'not compared by looks: {reason}',
  'sound-not-compared': 'not compared by sound: {reason}',
  'pair-not-compared': 'not compared with {path}: {reason}',

  // Why a file cannot be parsed or decoded.
  'file-damaged': 'the file is cut off or damaged',
  'header-damaged': 'its header is damaged',
  'header-without-size': 'its header gives no size',
  'headers-too-large': 'its headers are too large',
  'too-many-parts': 'it has too many parts',
  'bmp-unsupported': 'this kind of BMP is not supported',
  'picture-too-large': 'the picture is too large to decode',
  'file-too-large-to-decode': 'the file is too large to decode',
  'jpeg-without-picture': 'it holds no picture',
  'unknown-picture-format': 'it is not a picture in a known format',
  'picture-undecodable': 'the picture is damaged, or coded in a way that is not supported',
  'too-little-picture': 'too little of the picture is left',
  'picture-too-plain': 'too plain to tell from other pictures',
  'raw-without-preview': 'this RAW file holds no preview',
  'video-without-preview': 'videos have no preview',
  'no-cover-art': 'it has no cover art',
  'shrank-while-read': 'the file changed while it was read',
  'not-a-regular-file': 'not a regular file',
  'streams-unreadable': 'its streams cannot be read',
  'media-damaged': 'it is damaged',
  'not-video-or-sound': 'it is not a video or sound file',
  'ffmpeg-undecodable': 'it is damaged, or coded in a way that ffmpeg cannot read',
  'no-sound-decoded': 'it is damaged: no sound can be decoded',
  'sound-too-plain': 'too short, silent or plain to tell from other recordings',
  'not-a-sound-file': 'it is not a sound file',
  'video-without-picture': 'it has no picture',
  'no-frame-decoded': 'it is damaged: no frame can be decoded',
  'video-too-plain': 'too plain or too short to tell from other videos',
  'no-frame-there': 'it has no picture there',
  'format-without-preview': '{format} files have no preview',
  'too-many-pixels': 'the picture is too large to decode ({width} × {height} pixels)',
  'sound-too-long': 'it is longer than {hours, plural, one {# hour} other {# hours}}',

  // What goes wrong with a decoder or ffmpeg, whatever the file.
  'decoder-out-of-memory': 'the decoder ran out of memory',
  'decoder-closed': 'the decoder was closed',
  'decoder-crashed': 'the decoder crashed on this file',
  'decoder-stopped': 'the decoder was stopped, or crashed on this file',
  'decoding-timed-out': 'decoding took too long',
  'preview-dropped': 'it is no longer wanted',
  'ffmpeg-not-installed': 'ffmpeg is not installed',
  'ffmpeg-out-of-memory': 'ffmpeg ran out of memory',
  'ffmpeg-without-threads': 'ffmpeg could not start its threads',
  'program-broken': '{name} does not work on this computer; install it again',
  'program-lacks-feature': 'this build of {name} lacks what the file needs',
  'program-not-started': '{name} could not start: {reason}',
  'chosen-ffmpeg-missing': 'The ffmpeg chosen in Settings, {path}, is missing or has no ffprobe beside it.',
  'not-ffmpeg': '{name} is not ffmpeg. Choose the program of that name.',
  'ffmpeg-unusable': '{path} must be a program, with ffprobe in the same folder.',
  'decoder-not-started': 'the decoder could not start: {reason}',
  'sample-not-made': 'Cannot make the sample library in {folder}: {reason}',

  // The backup check and catalogs.
  'cache-in-use': 'A scan is running on the command line. Clear the cache when it has ended.',
  'no-backup-chosen': 'choose a backup folder or a catalog to look in',
  'catalog-exact-only':
    'A catalog knows exact copies only. Retagged or smaller versions are found with its drive plugged in.',
  'not-a-catalog': 'it is not a Twinsift catalog',
  'catalog-compressed': 'it is compressed; unpack it first',
  'catalog-cut-off': 'it is cut off; copy or export it again',
  'catalog-head-damaged': 'its first line is damaged or cut off',
  'catalog-checksum-wrong': 'it is damaged or was edited: its checksum does not match',
  'catalog-empty': 'it is empty',
  'catalog-repeats-file': 'it is damaged: a file is listed twice',
  'catalog-root-not-folder': 'it is not a folder',
  'catalog-too-large':
    'it is larger than {gigabytes} GB, the limit for a catalog; make one for each part of the drive',
  'catalog-line-too-long': 'it is not a Twinsift catalog, or is damaged: a line is too long',
  'catalog-newer': 'a newer Twinsift wrote it (format {version}); update Twinsift to read it',
  'catalog-line-damaged': 'it is damaged or cut off at line {line}',
  'catalog-past-end': 'it goes on after its end, at line {line}',
  'catalog-not-imported': 'cannot import {path}: {reason}',
  'catalog-not-found': 'there is no catalog named "{name}"',
  'catalog-not-among': 'there is no catalog named "{name}", only {names}',
  'catalogs-set-aside':
    'The database of catalogs was damaged, so a new one was started. Add or import the catalogs again. The old one is now {path}',
  'catalog-name-invalid': "a catalog's name is one line of 1 to {longest} characters",
  'catalog-name-taken':
    'a catalog named "{name}" is already here; remove that one first, or use another name',
  'catalog-left-as-it-was': 'The catalog "{name}" is left as it was.',
  'catalog-not-made': 'No catalog was made.',
  'catalog-root-refused': 'cannot make a catalog of {root}: {reason}',
  'catalog-of-other-root':
    'the catalog "{name}" is of {earlier}, and {root} has none of its files. Use another name, or remove that catalog first.',
  'catalog-root-empty': '{root} holds no file that can be read; is the drive plugged in? {reason}',
  'catalog-root-gone': '{root} went away while it was being read. {reason}',
  'copy-not-flushed': 'it could not be flushed to its drive: {reason}',
  'backup-shares-files':
    'Not counted as copies: {count, plural, one {# file} other {# files}} that the backup shares with the source itself, since no file is its own backup.',
  'catalog-shares-files':
    'Not counted as copies: {count, plural, one {# file} other {# files}} that the catalog "{name}" shares with the source itself, since no file is its own backup.',
  'backup-may-share-files':
    "Not counted as copies: {count, plural, one {# file} other {# files}} in the backup that may be the source's own, seen through a mount; to settle it, let Twinsift write to both folders, or name the folder that the mount shows in place of the mount.",
  'catalog-may-share-files':
    'Not counted as copies: {count, plural, one {# file} other {# files}} in the catalog "{name}" that may be the source\'s own; to settle it, plug that drive in and name it as the backup.',
  'backup-in-unsafe-location': 'Not counted as a backup: {path} ({reason}).',
  'backup-partly-unread':
    'Not looked at in the backup: {count, plural, one {# file or folder} other {# files or folders}} (trash, links, or not readable).',
  'backup-inside-source':
    '{folder} lies inside the source. Removing the source removes this backup too, and its own files need a copy elsewhere.',

  // How a look-alike differs.
  smaller: 'smaller',
  larger: 'larger',
} as const;
