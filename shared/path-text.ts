/**
 * A name on Linux is bytes, and need not be UTF-8. Paths are strings everywhere all the same: a stray
 * byte 0x80 to 0xFF is held as the lone surrogate U+DC80 to U+DCFF, which no valid text contains.
 * `engine/base/paths.ts` turns such a string back into bytes.
 */
export function hasStrayBytes(path: string): boolean {
  return !path.isWellFormed();
}

/** The path as valid text, with U+FFFD for each stray byte. */
export function pathText(path: string): string {
  return path.toWellFormed();
}
