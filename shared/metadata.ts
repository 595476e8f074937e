/** What a file says of itself, and what it holds besides its plain picture or sound. */

/** The facts that can be carried to a keeper's sidecar. One that is unknown is absent, and no list is empty. */
export interface Metadata {
  /** ISO 8601 to the second, with a zone only if one is known. Where only a day, month or year is known, that alone. */
  taken?: string;
  /** Degrees, north and east. */
  latitude?: number;
  longitude?: number;
  /** Stars, from 1 to 5. */
  rating?: number;
  caption?: string;
  keywords?: string[];
  people?: string[];
  albums?: string[];
}

/** What no sidecar can carry. A plain picture, film or song has little or none of it. */
export interface Holdings {
  gainMap?: true;
  depth?: true;
  /** The video inside a motion photo. */
  motion?: true;
  /** A PQ or HLG transfer curve, or Dolby Vision. */
  hdr?: true;
  /** Some of the picture may be seen through. */
  transparency?: true;
  /** Of a sample. Absent for a picture or film of 8 or fewer, and for sound that is lossy or has 16 or fewer. */
  bits?: number;
  /** Of an animation, and of a document. Absent if there is one. */
  frames?: number;
  pages?: number;
  /** Of a film. Absent if there is none. */
  soundTracks?: number;
  subtitles?: number;
  /** Of its fullest sound track. */
  channels?: number;
}

/** "2015-09-16 14:03", by the camera's clock. */
export const dateText = (taken: string): string =>
  taken.slice(0, 19).replace('T', ' ') + (taken.endsWith('Z') ? ' UTC' : '');

/** As maps take it: "48.8584, 2.2945". */
export const placeText = ({ latitude = 0, longitude = 0 }: Metadata): string =>
  `${latitude.toFixed(4)}, ${longitude.toFixed(4)}`;

/** A catalog of one of these refers to originals in ordinary folders. */
export const PHOTO_MANAGERS = ['lightroom', 'digikam', 'darktable'] as const;
export type PhotoManager = (typeof PHOTO_MANAGERS)[number];

export const isPhotoManager = (app: string): app is PhotoManager => PHOTO_MANAGERS.some((one) => one === app);
