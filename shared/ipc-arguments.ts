/** The parts that the requests in `ipc.ts` check their arguments with. */
import * as z from 'zod/mini';
import { ACTIONS } from './clean.ts';
import { KINDS } from './media.ts';
import { GROUP_SORTS, GROUP_STATES, SPREADS } from './review.ts';
import { DRIVE_KINDS, HASH_ALGORITHMS, MATCH_LEVELS, MATCHES, PLAIN_KEEP_RULES, STRICTNESS } from './scan.ts';
import { THEMES } from './settings.ts';

export const nothing = z.undefined();
export const id = z.int().check(z.positive());
const count = z.int().check(z.nonnegative());
export const path = z.string().check(
  z.minLength(1),
  z.maxLength(32_768),
  z.refine((text) => !text.includes('\0')),
);
export const paths = z.array(path).check(z.maxLength(100_000));
export const somePaths = paths.check(z.minLength(1));
export const range = { offset: count, limit: z.int().check(z.positive(), z.lte(500)) };
const keepRule = z.union([
  z.enum(PLAIN_KEEP_RULES),
  z.templateLiteral(['prefer:', z.string().check(z.minLength(1))]),
]);
export const keepRules = z.array(keepRule).check(z.maxLength(100));
const kinds = z.array(z.enum(KINDS)).check(z.minLength(1), z.maxLength(KINDS.length));
export const languageCode = z.string().check(z.maxLength(100));
export const languageTag = z.optional(languageCode);
export const strictness = count.check(z.lt(STRICTNESS.length));
export const side = z.enum(['a', 'b']);
export const catalogName = z.string().check(z.trim(), z.minLength(1), z.maxLength(200));
/** `without` are the indexes of the shots that are not ticked. */
export const shotChoice = z.strictObject({ gatherId: id, without: z.array(count) });
export const scanOptions = z.strictObject({
  roots: somePaths,
  protect: paths,
  library: z.optional(paths),
  match: z.enum(MATCH_LEVELS),
  strictness,
  allFiles: z.boolean(),
  kinds: z.optional(kinds),
  folders: z.optional(z.boolean()),
  archives: z.optional(z.boolean()),
  minSize: count,
  maxSize: z.nullable(count),
  exclude: paths,
  keep: keepRules,
  hash: z.enum(HASH_ALGORITHMS),
  useCache: z.boolean(),
  drive: z.optional(z.enum(DRIVE_KINDS)),
  qualityFirst: z.optional(z.boolean()),
  resumes: z.optional(z.boolean()),
  usedBy: z.optional(paths),
});
/** Without `ffmpeg`: the page must never name a program to run. */
export const settingsChange = z.partial(
  z.strictObject({
    exclude: paths,
    minSize: count,
    maxSize: z.nullable(count),
    kinds,
    keep: keepRules,
    action: z.enum(ACTIONS),
    theme: z.enum(THEMES),
    language: z.nullable(languageCode),
    library: z.nullable(path),
    layout: path,
  }),
);
export const groupQuery = z.strictObject({
  scanId: id,
  match: z.nullable(z.enum(MATCHES)),
  kind: z.nullable(z.enum(KINDS)),
  search: z.string().check(z.maxLength(1000)),
  sort: z.enum(GROUP_SORTS),
  dismissed: z.optional(z.boolean()),
  folder: z.optional(path),
  year: z.optional(z.int().check(z.gte(0), z.lte(9999))),
  spread: z.optional(z.enum(SPREADS)),
  state: z.optional(z.enum(GROUP_STATES)),
});
export const markScope = z.union([
  z.strictObject({ fileId: id }),
  z.strictObject({ groupId: id }),
  // Every file of the scan under the folder that holds this file, or under the one `up` levels above that.
  z.strictObject({ folderOfFileId: id, up: count }),
  z.strictObject({ query: groupQuery }),
]);
