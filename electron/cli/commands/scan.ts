import { InvalidArgumentError, Option, type Command } from 'commander';
import { KINDS, type Kind } from '../../../shared/media.ts';
import { message } from '../../../shared/messages/message.ts';
import { reason } from '../../../shared/reason.ts';
import {
  DEFAULT_SCAN_OPTIONS,
  DRIVE_KINDS,
  HASH_ALGORITHMS,
  MATCH_LEVELS,
  type DriveKind,
  type HashAlgorithm,
  type KeepRule,
  type MatchLevel,
  type ScanOptions,
} from '../../../shared/scan.ts';
import * as engine from '../../engine/api.ts';
import { BadCall } from '../../engine/base/errors.ts';
import { callerOf, watcher } from '../job.ts';
import {
  collect,
  collectPaths,
  KEEP_RULE_NAMES,
  parseKeepRules,
  parseSize,
  usedByOption,
} from '../option-values.ts';
import { checkOutputFlags, formatOption, outputOption, printReport, type OutputFlags } from '../output.ts';
import { STRICTNESS_HELP, strictnessOf, strictnessOption } from '../strictness.ts';

interface ScanFlags extends OutputFlags {
  match: MatchLevel;
  strictness: string;
  allFiles?: boolean;
  archives?: boolean;
  kind?: Kind[];
  minSize?: number;
  maxSize?: number;
  exclude?: string[];
  protect?: string[];
  library?: string[];
  usedBy?: string[];
  keep?: KeepRule[];
  hash: HashAlgorithm;
  cache: boolean;
  drive: DriveKind;
}

const STOPPED = reason('scan-stopped');

const HELP = `
Each --match includes those before it:
  identical     the same bytes
  same-content  the same picture, sound or video under other tags
  similar       look-alikes and related files, which are never marked for you
${STRICTNESS_HELP}
Examples:
  twinsift scan ~/Pictures /mnt/backup
  twinsift scan ~/Pictures --output duplicates.html
  twinsift scan ~/Pictures --match similar --output look-alikes.html
  twinsift scan ~/Videos --kind video --min-size 100MB --format json
  twinsift scan ~/Downloads --protect ~/Pictures --keep oldest,shortest-path
  twinsift scan /mnt/old-laptop ~/Takeout --library ~/Pictures
  twinsift scan takeout-001.zip --archives --library ~/Pictures
  twinsift scan ~ --all-files --exclude node_modules --exclude '*.tmp'

A scan only reads. It never changes or removes a file.`;

/** The window's words, besides those of the reports. */
const KIND_WORDS: Record<Kind, RegExp> = {
  image: /^(image|photo)s?$/i,
  video: /^videos?$/i,
  audio: /^(audio|music)$/i,
  other: /^other$/i,
};

function parseKinds(text: string, earlier: Kind[] = []): Kind[] {
  const named = text.split(',').map((word) => KINDS.find((kind) => KIND_WORDS[kind].test(word.trim())));
  if (named.includes(undefined))
    throw new InvalidArgumentError(message('unknown-kind', { kinds: KINDS.join(', ') }));
  return KINDS.filter((kind) => named.includes(kind) || earlier.includes(kind));
}

/** "1,5GB" too, in any locale, so that a script means the same everywhere. "1,500" could be either, and is refused. */
const parseTypedSize = (text: string): number => parseSize(text.replace(/,(?=\d{1,2}(?!\d))/, '.'));

function scanOptions(roots: string[], flags: ScanFlags): ScanOptions {
  const { allFiles = false, minSize = 0, maxSize = null, exclude = [], protect = [], keep = [] } = flags;
  if (maxSize !== null && minSize > maxSize) throw new BadCall(reason('sizes-reversed'));
  return {
    roots,
    protect,
    ...(flags.library && { library: flags.library }),
    ...(flags.usedBy && { usedBy: flags.usedBy }),
    match: flags.match,
    strictness: strictnessOf(flags.strictness),
    allFiles,
    ...(flags.kind && { kinds: flags.kind }),
    ...(flags.archives && { archives: true }),
    minSize,
    maxSize,
    exclude,
    keep,
    hash: flags.hash,
    useCache: flags.cache,
    ...(flags.drive !== 'auto' && { drive: flags.drive }),
  };
}

export function addScan(program: Command): void {
  program
    .command('scan')
    .description('find duplicates in folders and files')
    .argument('<path...>', 'folders or files to compare', collectPaths)
    .addOption(
      new Option('--match <level>', 'how alike files must be').choices(MATCH_LEVELS).default('identical'),
    )
    .addOption(strictnessOption('how alike look-alikes must be').default('normal'))
    .addOption(formatOption())
    .addOption(outputOption())
    .option('--all-files', 'compare every file, not only photos, videos and music')
    .addOption(
      new Option('--kind <kinds>', `compare only these, with commas: ${KINDS.join(', ')}`)
        .argParser(parseKinds)
        .conflicts('allFiles'),
    )
    .option('--archives', 'also look inside ZIP, tar and tgz archives, which are never changed')
    .option('--min-size <size>', 'leave out smaller files: 4096, 10MB, 1.5GiB', parseTypedSize)
    .option('--max-size <size>', 'leave out larger files', parseTypedSize)
    .option('--exclude <glob>', 'leave out matching files and folders (repeatable)', collect)
    .option('--protect <dir>', 'compare this folder too, and never mark its files (repeatable)', collectPaths)
    .option('--library <dir>', 'your main library: its copies stay, and others go (repeatable)', collectPaths)
    .addOption(usedByOption())
    .option('--keep <rules>', `which copy to keep, in order, with commas: ${KEEP_RULE_NAMES}`, parseKeepRules)
    .addOption(
      new Option('--hash <name>', 'the full hash')
        .choices(HASH_ALGORITHMS)
        .default(DEFAULT_SCAN_OPTIONS.hash),
    )
    .option('--no-cache', 'read files again, even if they have not changed')
    .addOption(
      new Option('--drive <kind>', 'read every drive as this kind').choices(DRIVE_KINDS).default('auto'),
    )
    .addHelpText('after', HELP)
    .action(async (roots: string[], flags: ScanFlags, command: Command) => {
      if (command.getOptionValueSource('strictness') === 'cli' && flags.match !== 'similar')
        throw new BadCall(reason('strictness-needs-similar'));
      const options = scanOptions(roots, flags);
      await checkOutputFlags(flags);
      await engine.scan(callerOf(command), options, watcher(STOPPED), (result) => printReport(result, flags));
    });
}
