/** Files that a cloud service lists but has not stored here. Reading one would download it. */
import { reason } from '../../../shared/reason.ts';

export const PLACEHOLDER = reason('cloud-placeholder');

const PLATFORM = process.platform;

const CLOUD_FOLDER =
  /[\\/](OneDrive[^\\/]*|Dropbox[^\\/]*|iCloud ?Drive|Mobile Documents|CloudStorage)[\\/]/i;

/** NTFS and APFS keep a file up to about this size inside its own record, where it takes no blocks either. */
const LARGEST_INLINE = 4096;

/**
 * Node shows neither Windows' recall attributes nor macOS's dataless flag, but such a file has a size
 * and no blocks. On Linux that means a sparse file, which is read like any other.
 */
export function isPlaceholder(
  path: string,
  { size, blocks }: Record<'size' | 'blocks', number | bigint>,
  platform: NodeJS.Platform = PLATFORM,
): boolean {
  if (platform !== 'win32' && platform !== 'darwin') return false;
  return Number(blocks) === 0 && size > 0 && (size > LARGEST_INLINE || CLOUD_FOLDER.test(path));
}

/** iCloud's stand-in for `name` before macOS 14: `.name.icloud`. */
export function isPlaceholderName(name: string): boolean {
  return name.startsWith('.') && name.endsWith('.icloud');
}

/** Linux mounts on which every file is fetched when it is read. */
export function isCloudMount(type: string): boolean {
  return /^fuse\.(rclone|onedriver|google-drive-ocamlfuse|s3fs|gcsfuse)$/.test(type);
}
