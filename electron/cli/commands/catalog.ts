import type { Command } from 'commander';
import type { Catalog } from '../../../shared/backup.ts';
import { countOf, formatBytes, formatCount } from '../../../shared/format.ts';
import { word } from '../../../shared/reason.ts';
import { localTime, visible } from '../../engine/report/wording.ts';
import type { Store } from '../../engine/store/database.ts';
import { watched } from '../backup-work.ts';
import { BadCall, checked, tell } from '../exit.ts';
import { interruptible } from '../interrupt.ts';
import { dataDirOf, inLibrary } from '../library.ts';
import { parsePath } from '../option-values.ts';
import { checkOutputFlags, outputOption, plainFormatOption, print, type PlainFormat } from '../output.ts';
import { tableOf, type Column } from '../table.ts';

type Catalogs = typeof import('../../engine/store/catalogs/catalogs.ts');

const HELP = `
Examples:
  twinsift catalog add /mnt/archive --name Archive      Record a drive, or refresh its catalog
  twinsift missing /media/card --in-catalog Archive     Check against it while it is unplugged
  twinsift catalog export Archive archive.jsonl         Take it to another machine
  twinsift catalog import archive.jsonl`;

const COLUMNS: Column<Catalog>[] = [
  { title: 'Name', cell: ({ name }) => name },
  { title: 'Recorded', cell: ({ recorded }) => localTime(recorded) },
  { title: 'Files', isNumber: true, cell: ({ files }) => formatCount(files) },
  { title: 'Size', isNumber: true, cell: ({ bytes }) => formatBytes(bytes) },
  { title: 'Skipped', isNumber: true, cell: ({ skipped }) => formatCount(skipped) },
  { title: 'Machine', cell: ({ machine }) => machine },
  { title: 'Folder', cell: ({ root }) => root },
];

async function inCatalogs<T>(
  command: Command,
  work: (store: Store, catalogs: Catalogs) => T | Promise<T>,
): Promise<T> {
  const catalogs = await import('../../engine/store/catalogs/catalogs.ts');
  return catalogs.withCatalogs({ dataDir: dataDirOf(command), notify: tell }, (store) =>
    work(store, catalogs),
  );
}

function say(verb: string, { name, files, bytes, root, recorded }: Catalog, more = ''): Promise<void> {
  const held = `${countOf(files, 'file')} (${formatBytes(bytes)}) of ${root}, as of ${localTime(recorded)}`;
  return print([`${visible(`${verb} "${name}": ${held}.${more}`)}\n`]);
}

async function add(root: string, flags: { name: string; cache: boolean }, command: Command): Promise<void> {
  const { recordCatalog, resolveCatalog } = await import('../../engine/jobs/backup/record-catalog.ts');
  const given = await checked(() => resolveCatalog({ name: flags.name, root }));
  const { catalog, filesBefore, skips } = await inLibrary(command, (library) =>
    watched('stopped; the hashes found so far are kept, and the same command goes on from there', (watch) =>
      recordCatalog(library, given, watch, flags.cache),
    ),
  );
  for (const { path, reason } of skips) tell(`not recorded: ${path} (${word(reason)})`);
  if (filesBefore === undefined) await say('Recorded', catalog);
  else await say('Refreshed', catalog, ` It held ${countOf(filesBefore, 'file')} before.`);
}

async function list({ format }: { format: PlainFormat }, command: Command): Promise<void> {
  const all = await inCatalogs(command, (store, { listCatalogs, shownCatalog }) =>
    listCatalogs(store).map(shownCatalog),
  );
  if (format === 'text')
    return print([
      all.length > 0
        ? tableOf(COLUMNS, all)
        : 'No catalogs yet. To make one: twinsift catalog add DIR --name NAME\n',
    ]);
  const { catalogFields } = await import('../../engine/report/missing/report.ts');
  const { JSON_VERSION } = await import('../../engine/report/fields.ts');
  await print([`${JSON.stringify({ version: JSON_VERSION, catalogs: all.map(catalogFields) }, null, 2)}\n`]);
}

async function remove(name: string, _flags: object, command: Command): Promise<void> {
  await inCatalogs(command, (store, { removeCatalog }) => checked(() => removeCatalog(store, name)));
  await print([`Removed the catalog "${visible(name)}". The drive's files are untouched.\n`]);
}

async function exportOne(
  name: string,
  file: string | undefined,
  flags: { output?: string },
  command: Command,
): Promise<void> {
  if (file && flags.output) throw new BadCall('give either a file or --output');
  const output = file ?? flags.output;
  await checkOutputFlags({ output, format: 'json' });
  const { renderCatalog } = await import('../../engine/jobs/backup/catalog-file.ts');
  await inCatalogs(command, async (store, { getCatalog }) => {
    const catalog = await checked(() => getCatalog(store, name));
    await interruptible('stopped before the catalog was whole', (signal) =>
      print(renderCatalog(store, name), { output }, signal),
    );
    if (output && output !== '-') await say('Exported', catalog);
  });
}

async function importOne(
  file: string,
  flags: { name?: string; replace?: boolean },
  command: Command,
): Promise<void> {
  const { importCatalog } = await import('../../engine/jobs/backup/catalog-file.ts');
  const catalog = await inCatalogs(command, (store) =>
    watched('import stopped', ({ control }) => checked(() => importCatalog(store, file, flags, control))),
  );
  await say('Imported', catalog);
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
