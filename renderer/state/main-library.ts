/** The folder that the user means to end with, and how it stands to the folders of a scan. */
import { isBelow, nameOf } from '../ui/text/path-parts.ts';

/** The part of the library that these folders reach. The rest of it is scanned only if the user adds it. */
export function libraryAmong(folders: string[], library: string | null): string[] {
  if (library === null) return [];
  if (folders.some((folder) => isBelow(library, folder))) return [library];
  return folders.filter((folder) => isBelow(folder, library));
}

const OWN =
  /^(my )?(pictures|photos|fotos|bilder|images|imágenes|imagens|immagini|写真|ピクチャ|图片|照片)$|library/i;
const OTHERS = /takeout|icloud|backup|export|download|dcim|[\\/ _-](old|copy)\b/i;

/** Of several folders, the one that looks most like a library. */
export function suggestedLibrary(folders: string[]): string | undefined {
  const likely = folders.filter((folder) => OWN.test(nameOf(folder)) && !OTHERS.test(folder));
  return likely.toSorted((a, b) => a.length - b.length)[0];
}
