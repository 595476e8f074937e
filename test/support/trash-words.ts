/** What this system calls its trash. */
const onWindows = process.platform === 'win32';

export const TRASH = onWindows ? 'Recycle Bin' : 'Trash';
export const TRASH_NOUN = onWindows ? 'Recycle Bin' : 'trash';
export const TO_TRASH = onWindows ? 'to the Recycle Bin' : 'to Trash';
