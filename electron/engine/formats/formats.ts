/** The table of formats. A new one is a row here, and a module for what it parses. */
import type { Kind } from '../../../shared/media.ts';
import { BMP_SIGNATURES, bmpHeader } from './bmp.ts';
import type { Frame } from './exif.ts';
import { splitFlac } from './flac.ts';
import { gifFrame, gifPageCount } from './gif.ts';
import { heifFrame, heifPageCount, splitHeif } from './heif.ts';
import { isoBoxes } from './iso-boxes.ts';
import { jpegFrame, jpegLaterPages, splitJpeg } from './jpeg.ts';
import { JXL_CODESTREAM, jxlFrame } from './jxl.ts';
import { splitMp3 } from './mp3.ts';
import { splitMp4 } from './mp4.ts';
import { splitOgg } from './ogg.ts';
import { pngFrame, pngPageCount, splitPng } from './png.ts';
import { psdFrame } from './psd.ts';
import { damaged, findPart, type Reader } from './reader.ts';
import { splitWav, splitWebp, webpFrame, webpPageCount } from './riff.ts';
import type { Parser } from './sink.ts';
import {
  cr3Frame,
  fujiFrame,
  MAKER_FORMATS,
  panasonicFrame,
  sensorFrame,
  tiffFrame,
  tiffPages,
} from './tiff.ts';

interface Format {
  /** For a container that may hold either, `video` until its tracks are read. */
  kind: Kind;
  /** What a file may start with; `?` is any byte. A format without any is told apart in `signature.ts`. */
  signatures?: string[];
  /** Reads a picture's size from its header. */
  frame?: (reader: Reader) => Frame;
  /** Counts the frames or pages, in a format that can hold several. */
  pages?: (reader: Reader) => number;
  /** Whether the decoders take the picture itself, or it is a camera RAW, for which an embedded JPEG may stand. */
  decode?: 'picture' | 'raw';
  /** The type that selects music-metadata's parser. */
  musicType?: string;
  /** Splits a file into payload and tags. `family` goes into the digest, so it never changes. */
  payload?: { family: string; split: Parser };
}

function jp2Frame(reader: Reader): Frame {
  const headers = findPart(isoBoxes(reader), 'jp2h');
  const header = headers && findPart(isoBoxes(reader, headers.start, headers.end), 'ihdr');
  if (!header) throw damaged();
  const size = reader.read(header.start, 8);
  return { width: size.readUInt32BE(4), height: size.readUInt32BE(0) };
}

const PICTURE = { kind: 'image', decode: 'picture' } as const;
const RAW = { kind: 'image', decode: 'raw' } as const;
const HEIF: Format = {
  ...PICTURE,
  frame: heifFrame,
  pages: heifPageCount,
  payload: { family: 'heic,avif', split: splitHeif },
};
const MPEG_AUDIO: Format = { kind: 'audio', musicType: 'audio/mpeg' };
const OGG: Format = {
  kind: 'audio',
  musicType: 'audio/ogg',
  payload: { family: 'ogg,opus', split: splitOgg },
};
const MP4: Format = { kind: 'video', payload: { family: 'mp4,mov,m4a,3gp', split: splitMp4 } };

/** The first signature that matches wins. */
// prettier-ignore
export const FORMATS: Record<string, Format | undefined> = {
  jpeg: { ...PICTURE, signatures: ['\xff\xd8\xff'], frame: jpegFrame, pages: (reader) => 1 + jpegLaterPages(reader).length, payload: { family: 'jpeg', split: splitJpeg } },
  png: { ...PICTURE, signatures: ['\x89PNG\r\n\x1a\n'], frame: pngFrame, pages: pngPageCount, payload: { family: 'png', split: splitPng } },
  gif: { ...PICTURE, signatures: ['GIF87a', 'GIF89a'], frame: gifFrame, pages: gifPageCount },
  webp: { ...PICTURE, signatures: ['RIFF????WEBP'], frame: webpFrame, pages: webpPageCount, payload: { family: 'webp', split: splitWebp } },
  bmp: { ...PICTURE, signatures: BMP_SIGNATURES, frame: bmpHeader },
  cr2: { ...RAW, signatures: ['II*\0????CR\x02'], frame: tiffFrame },
  iiq: { ...RAW, signatures: ['II*\0????IIII'] },
  tiff: { ...PICTURE, signatures: ['II*\0', 'MM\0*', 'II+\0\x08\0', 'MM\0+\0\x08'], frame: (reader) => tiffPages(reader)[0]!, pages: (reader) => tiffPages(reader).length },
  ...Object.fromEntries(['dng', ...MAKER_FORMATS].map((name) => [name, { ...RAW, frame: sensorFrame }])),
  orf: { ...RAW, signatures: ['IIRO', 'IIRS', 'MMOR'], frame: tiffFrame },
  rw2: { ...RAW, signatures: ['IIU\0'], frame: panasonicFrame },
  raf: { ...RAW, signatures: ['FUJIFILMCCD-RAW'], frame: fujiFrame },
  cr3: { ...RAW, signatures: ['????ftypcrx '], frame: cr3Frame },
  crw: { ...RAW, signatures: ['II????HEAPCCDR'] },
  mrw: { ...RAW, signatures: ['\0MRM'] },
  x3f: { ...RAW, signatures: ['FOVb'] },
  heic: HEIF,
  avif: HEIF,
  psd: { ...PICTURE, signatures: ['8BPS\0'], frame: psdFrame },
  jxl: { ...PICTURE, signatures: ['\0\0\0\x0cJXL ', JXL_CODESTREAM], frame: jxlFrame },
  jp2: { ...PICTURE, signatures: ['\0\0\0\x0cjP  '], frame: jp2Frame },
  xcf: { kind: 'image', signatures: ['gimp xcf '] },
  exr: { kind: 'image', signatures: ['v/1\x01'] },
  jxr: { kind: 'image', signatures: ['II\xbc\x01'] },

  mp1: MPEG_AUDIO,
  mp2: MPEG_AUDIO,
  mp3: { ...MPEG_AUDIO, payload: { family: 'mp3', split: splitMp3 } },
  aac: { kind: 'audio', musicType: 'audio/aac' },
  wav: { kind: 'audio', signatures: ['RIFF????WAVE', 'RF64????WAVE'], musicType: 'audio/wav', payload: { family: 'wav', split: splitWav } },
  aiff: { kind: 'audio', signatures: ['FORM????AIFF', 'FORM????AIFC'], musicType: 'audio/aiff' },
  flac: { kind: 'audio', signatures: ['fLaC'], musicType: 'audio/flac', payload: { family: 'flac', split: splitFlac } },
  m4a: { ...MP4, kind: 'audio', signatures: ['????ftypM4A ', '????ftypM4B ', '????ftypM4P '], musicType: 'audio/mp4' },
  ape: { kind: 'audio', signatures: ['MAC '], musicType: 'audio/ape' },
  wv: { kind: 'audio', signatures: ['wvpk'], musicType: 'audio/wavpack' },
  mpc: { kind: 'audio', signatures: ['MPCK', 'MP+\x07'], musicType: 'audio/musepack' },
  dsf: { kind: 'audio', signatures: ['DSD \x1c\0'], musicType: 'audio/dsf' },
  dff: { kind: 'audio', signatures: ['FRM8'], musicType: 'audio/dsd' },
  tta: { kind: 'audio', signatures: ['TTA1'] },
  amr: { kind: 'audio', signatures: ['#!AMR'] },
  caf: { kind: 'audio', signatures: ['caff\0\x01'] },
  au: { kind: 'audio', signatures: ['.snd\0'] },
  ogg: { ...OGG, signatures: ['OggS\0'] },
  opus: OGG,

  mov: { ...MP4, signatures: ['????ftypqt  ', '\0???moov', '????mdat', '\0\0\0\x08wide', '\0\0\0\x14pnot'] },
  '3gp': { ...MP4, signatures: ['????ftyp3g'] },
  mp4: { ...MP4, signatures: ['????ftyp'] },
  avi: { kind: 'video', signatures: ['RIFF????AVI '] },
  mkv: { kind: 'video', signatures: ['\x1a\x45\xdf\xa3'] },
  webm: { kind: 'video' },
  asf: { kind: 'video', signatures: ['\x30\x26\xb2\x75\x8e\x66\xcf\x11'] },
  flv: { kind: 'video', signatures: ['FLV\x01'] },
  mpeg: { kind: 'video', signatures: ['\0\0\x01\xba', '\0\0\x01\xb3'] },
  mpegts: { kind: 'video' },
  rm: { kind: 'video', signatures: ['.RMF'] },
  mxf: { kind: 'video', signatures: ['\x06\x0e\x2b\x34\x02\x05\x01\x01'] },
};
