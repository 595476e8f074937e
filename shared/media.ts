import type { Reason } from './reason.ts';
export const KINDS = ['image', 'video', 'audio', 'other'] as const;
export type Kind = (typeof KINDS)[number];

/** What a file's headers say about it. Nothing here needs the picture or sound to be decoded. */
export interface MediaInfo {
  kind: Kind;
  /** From the signature, never the extension: `jpeg`, `heic`, `mp4`... Null when it is not recognised. */
  format: string | null;
  /** As displayed, after rotation. */
  width?: number;
  height?: number;
  /** Seconds. */
  duration?: number;
  codec?: string;
  /** Bits a second. */
  bitrate?: number;
  sampleRate?: number;
  channels?: number;
  lossless?: boolean;
  /** Of a video, each as its language, if known, and its codec: "eng AAC". */
  soundTracks?: string[];
  subtitles?: string[];
  /** Title, artist, album and the like. Users' text. */
  tags?: Record<string, string>;
  /** Why the headers could not be read in full. */
  problem?: Reason;
}

const RAW =
  '3fr arw cr2 cr3 crw dcr dng erf fff gpr iiq kdc mef mos mrw nef nrw orf ori pef raf raw rw2 rwl sr2 srf srw x3f';
export const RAW_EXTENSIONS = new Set(RAW.split(' '));

const EXTENSIONS: Record<Exclude<Kind, 'other'>, string> = {
  image:
    'jpg jpeg jpe jfif png apng gif bmp dib tif tiff webp heic heif hif avif jxl jp2 jxr mpo insp psd psb xcf tga exr ' +
    RAW,
  video:
    '360 3g2 3gp asf avi divx dv f4v flv insv lrv m2t m2ts m2v m4v mkv mod mov mp mp4 mpeg mpg mts mxf ogv qt rm rmvb tod ts vob webm wmv',
  audio:
    'aac ac3 aif aifc aiff alac amr ape au caf dff dsf flac m4a m4b m4p m4r mka mp2 mp3 mpc oga ogg opus tta wav wma wv',
};

const KIND_BY_EXTENSION = new Map(
  Object.entries(EXTENSIONS).flatMap(([kind, list]) =>
    list.split(' ').map((extension) => [extension, kind as Kind] as const),
  ),
);

/** The lower-case extension without its dot, or '' for a name that has none. */
export function extensionOf(name: string): string {
  const dot = name.lastIndexOf('.');
  return dot < 0 ? '' : name.slice(dot + 1).toLowerCase();
}

export function kindByName(name: string): Kind {
  return KIND_BY_EXTENSION.get(extensionOf(name)) ?? 'other';
}

const ARCHIVE =
  /\.(zipx?|z\d\d|tar|tgz|tbz2?|txz|tzst|tar\.(gz|bz2|xz|zst|lz|lzma|z)|7z|rar|cab|lzh|sitx?|(7z|zip)\.\d{3})$/i;

/** Also true for the kinds that are only named as unsupported. */
export const isArchiveName = (name: string): boolean =>
  ARCHIVE.test(name) && !/(^|[\\/])\._[^\\/]*$/.test(name);
