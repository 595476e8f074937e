import type { Command } from 'commander';
import type { Catalog } from '../../../shared/backup.ts';
import { message } from '../../../shared/messages/message.ts';
import { reason } from '../../../shared/reason.ts';
import * as engine from '../../engine/api.ts';
import { BadCall } from '../../engine/base/errors.ts';
import { localTime, visible } from '../../engine/base/text.ts';
import { tell } from '../exit.ts';
import { interruptible } from '../interrupt.ts';
import { callerOf, watcher } from '../job.ts';
import { parsePath } from '../option-values.ts';
import { checkOutputFlags, outputOption, plainFormatOption, print, type PlainFormat } from '../output.ts';

const HELP = `
Examples:
  twinsift catalog add /mnt/archive --name Archive      Record a drive, or refresh its catalog
  twinsift missing /media/card --in-catalog Archive     Check against it while it is unplugged
  twinsift catalog export Archive archive.jsonl         Take it to another machine
  twinsift catalog import archive.jsonl`;

function say(
  what: 'recorded' | 'refreshed' | 'exported' | 'imported',
  catalog: Catalog,
  before = 0,
): Promise<void> {
  const { name, files, bytes, root, recorded } = catalog;
  const values = { name, files, bytes, root, time: localTime(recorded), before };
  return print([`${visible(message(`terminal.catalog-${what}`, values))}\n`]);
}

async function add(root: string, flags: { name: string; cache: boolean }, command: Command): Promise<void> {
  const { catalog, filesBefore, skips } = await engine.addCatalog(
    callerOf(command),
    { name: flags.name, root, useCache: flags.cache },
    watcher(reason('recording-stopped')),
  );
  for (const { path, reason: why } of skips) tell(reason('file-not-recorded', { path, reason: why }));
  if (filesBefore === undefined) await say('recorded', catalog);
  else await say('refreshed', catalog, filesBefore);
}

async function list({ format }: { format: PlainFormat }, command: Command): Promise<void> {
  await print([await engine.catalogList(await engine.listCatalogs(callerOf(command)), format)]);
}

async function remove(name: string, _flags: object, command: Command): Promise<void> {
  await engine.removeCatalog(callerOf(command), name);
  await print([`${message('terminal.catalog-removed', { name: visible(name) })}\n`]);
}

async function exportOne(
  name: string,
  file: string | undefined,
  flags: { output?: string },
  command: Command,
): Promise<void> {
  if (file && flags.output) throw new BadCall(reason('file-or-output'));
  const output = file ?? flags.output;
  await checkOutputFlags({ output, format: 'json' });
  const catalog = await engine.exportCatalog(callerOf(command), name, (chunks) =>
    interruptible(reason('catalog-export-stopped'), (signal) => print(chunks, { output }, signal)),
  );
  if (output && output !== '-') await say('exported', catalog);
}

async function importOne(
  file: string,
  flags: { name?: string; replace?: boolean },
  command: Command,
): Promise<void> {
  const catalog = await engine.importCatalog(
    callerOf(command),
    file,
    flags,
    watcher(reason('catalog-import-stopped')),
  );
  await say('imported', catalog);
}

export function addCatalog(program: Command): void {
  const catalog = program
    .command('catalog')
    .description("record a drive's files, to check against while it is unplugged")
    .addHelpText('after', HELP);
  catalog
    .command('add')
    .description('record a folder, or refresh the catalog of that name')
    .argument('<dir>', 'the drive or folder', parsePath)
    .requiredOption('--name <name>', "the catalog's name")
    .option('--no-cache', 'read files again, even if they have not changed')
    .action(add);
  catalog
    .command('list')
    .description('list the catalogs, with their dates')
    .addOption(plainFormatOption())
    .action(list);
  catalog
    .command('remove')
    .description('forget a catalog')
    .argument('<name>', "the catalog's name")
    .action(remove);
  catalog
    .command('export')
    .description('write a catalog to one file')
    .argument('<name>', "the catalog's name")
    .argument('[file]', 'default: standard output', parsePath)
    .addOption(outputOption())
    .action(exportOne);
  catalog
    .command('import')
    .description('take in an exported catalog')
    .argument('<file>', 'a file from `twinsift catalog export`', parsePath)
    .option('--name <name>', 'give it another name')
    .option('--replace', 'replace a catalog of the same name')
    .action(importOne);
}
