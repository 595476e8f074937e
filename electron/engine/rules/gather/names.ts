/** Names for gathered files: ones that the drive can hold, and that keep companions together. */
import { extensionOf } from '../../../../shared/media.ts';
import { isEditName } from '../../files/companions.ts';

/** Of 255 bytes. The rest is for a number, an edit's suffix, the extension and a sidecar's. */
const LONGEST_STEM = 200;
const NOT_PORTABLE = /["*:<>?|\\\p{Cc}\p{Cs}]/gu;
const DEVICE = /^(con|prn|aux|nul|(com|lpt)[\d¹²³])(?= *(\.|$))/i;

/** For a part of a name. `isPortable` keeps to what Windows, FAT and shares can hold. */
export const legalText = (text: string, isPortable: boolean): string =>
  text.replace(/[/\0]/g, '_').replace(isPortable ? NOT_PORTABLE : /\0/g, '_');

export function legalStem(stem: string, isPortable: boolean): string {
  const letters = [...legalText(stem, isPortable)].slice(0, LONGEST_STEM);
  while (Buffer.byteLength(letters.join('')) > LONGEST_STEM) letters.pop();
  // A leading dot would hide it.
  const text = letters.join('').replace(/^\./, '_') || '_';
  return isPortable ? text.replace(DEVICE, '$&_') : text;
}

export function legalFolder(name: string, isPortable: boolean): string {
  const text = legalStem(name.trim(), isPortable);
  return isPortable ? text.replace(/[. ]$/, '_') : text;
}

/** The stem that the files of one shot share, and this file's own ending: `PXL_1` and `.MP.jpg`. */
export function splitName(name: string): [stem: string, ending: string] {
  const ending = /(?<=.)(?:_hevc|\.mp|\.raw-\d\d(?:\.[a-z]+)*)?\.[^.]+$/i.exec(name)?.[0] ?? '';
  return [name.slice(0, name.length - ending.length), ending];
}

/** The name of a partner, when the file that leads its shot has this stem. */
export function partnerName(own: string, lead: string, stem: string): string {
  const [ownStem, ending] = splitName(own);
  if (!isEditName(own) || isEditName(lead)) return stem + ending;
  const suffix = /-[^-(]+(?=(\(\d+\))?$)/.exec(ownStem)?.[0];
  if (/^img_e\d/i.test(own) && /^img_\d/i.test(stem)) return `${stem.slice(0, 4)}E${stem.slice(4)}${ending}`;
  return stem + (suffix ?? '-edited') + ending;
}

const withoutExtension = (name: string): string => name.replace(/(?<=.)\.[^.]*$/, '');

/** The name of a sidecar, when its owner goes by a new name. */
export function sidecarName(own: string, owner: string, renamed: string): string {
  const after = (start: string): string | undefined =>
    own.toLowerCase().startsWith(start.toLowerCase()) ? own.slice(start.length) : undefined;
  const extension = extensionOf(own);
  if (extension === 'json') return `${renamed}.json`;
  if (after(owner) !== undefined) return renamed + after(owner);
  const stem = withoutExtension(renamed);
  if (/^img_o\d.*\.aae$/i.test(own)) return `${stem}_O${own.slice(-4)}`;
  return stem + (after(withoutExtension(owner)) ?? own.slice(-extension.length - 1));
}

export const numberedStem = (stem: string, number: number): string =>
  number > 1 ? `${stem} (${number})` : stem;

/** A further sidecar of one kind. XMP is numbered as darktable numbers versions, so that it is found with the file. */
export function numberedSidecar(name: string, owner: string, number: number): string {
  if (number < 2) return name;
  if (extensionOf(name) !== 'xmp') return name.replace(/(?=\.[^.]*$)/, `.${number}`);
  return `${owner.replace(/(?=\.[^.]*$)/, `_${String(number - 1).padStart(2, '0')}`)}.xmp`;
}
