export const scan = {
  'exact-copy': 'exact copy',
  // Places that a scan does not enter.
  'trash-folder': 'trash folder',
  'snapshot-folder': 'snapshot folder',
  'system-folder': 'system folder',
  'thumbnail-folder': 'folder of thumbnails or metadata',
  'cache-folder': "a program's cache",
  'library-or-package': "another program's library or package",
  'quarantine-folder': "Twinsift's quarantine",
  'own-data': "Twinsift's own data",
  'cloud-drive': 'cloud drive, not downloaded; name it as a folder to scan it',
  // Files that it passes over.
  'macos-metadata': 'macOS metadata of another file',
  'phone-trash': "in a phone's trash",
  'cloud-placeholder': 'cloud placeholder, not downloaded',
  'is-a-pipe': 'not a regular file (pipe)',
  'is-a-socket': 'not a regular file (socket)',
  'is-a-device': 'not a regular file (device)',
  excluded: 'excluded',
  'other-kind': 'not of the chosen kinds',
  'outside-size-limits': 'outside the size limits',
  'second-path': 'the same file as {path}, by another path',
  'maybe-second-path':
    'it may be the same file as {path}, seen through a mount; to settle it, let Twinsift write to both folders, or name the folder that the mount shows in place of the mount',
  'changed-while-read': 'changed while it was being read',
  'shorter-than-listed': 'shorter than its listed size',
  'playlist-unread': 'a playlist that was not read, so its files may be marked: {reason}',
  'playlist-too-large': 'it is larger than {megabytes} MB',
  // Paths that it is given.
  'root-unscannable': 'cannot scan {path}: {reason}',
  'root-unreadable': 'cannot read {path}: {reason}',
  'preferred-folder-unreadable': 'cannot follow the keep rule that prefers {path}: {reason}',
} as const;
