import { Option, type Command } from 'commander';
import { reason } from '../../../shared/reason.ts';
import { DEFAULT_SCAN_OPTIONS, HASH_ALGORITHMS, type HashAlgorithm } from '../../../shared/scan.ts';
import * as engine from '../../engine/api.ts';
import { reasonOf } from '../../engine/base/errors.ts';
import { EXIT_BAD_CALL, EXIT_FAILED, tell } from '../exit.ts';
import { collectPaths } from '../option-values.ts';
import { plainFormatOption, print, type PlainFormat } from '../output.ts';

interface InspectFlags {
  format: PlainFormat;
  hash: HashAlgorithm;
}

const HELP = `
Examples:
  twinsift inspect photo.heic
  twinsift inspect --format json --hash sha256 *.mp4`;

async function inspect(paths: string[], { format, hash }: InspectFlags): Promise<void> {
  const files: engine.Inspection[] = [];
  for (const path of paths) {
    const file = await engine.inspectFile(path, hash).catch((error: unknown) => {
      tell(reason('cannot-inspect', { path, reason: reasonOf(error) }));
    });
    if (!file) continue;
    if (format === 'text')
      await print([files.length > 0 ? '\n' : '', await engine.inspectionText(file, hash)]);
    files.push(file);
  }
  if (format === 'json' && files.length > 0) await print([await engine.inspectionsJson(files, hash)]);
  if (files.length < paths.length) process.exitCode = files.length > 0 ? EXIT_FAILED : EXIT_BAD_CALL;
}

export function addInspect(program: Command): void {
  program
    .command('inspect')
    .description("show files' real format, dimensions, tags and hashes")
    .argument('<file...>', 'files to read', collectPaths)
    .addOption(plainFormatOption())
    .addOption(
      new Option('--hash <name>', 'the full hash')
        .choices(HASH_ALGORITHMS)
        .default(DEFAULT_SCAN_OPTIONS.hash),
    )
    .addHelpText('after', HELP)
    .action(inspect);
}
