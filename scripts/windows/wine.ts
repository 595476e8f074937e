/** A Windows of its own, under Wine, whose only drives are two scratch folders. */
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { run, runQuietly } from '../programs.mjs';

// Debian's `wine` is a script that asks for the 32-bit half at every start.
export const wineProgram = (): string =>
  ['/usr/lib/wine/wine64', '/usr/lib/wine/wine'].find(fs.existsSync) ?? 'wine';

/** The one user that Wine knows. */
const USER = 'S-1-5-21-0-0-0-1000';

export interface Windows {
  /** The folder that is drive C:. */
  driveC: string;
  /** A file for a program's output, on neither drive. */
  log: string;
  env: NodeJS.ProcessEnv;
}

function addDrive(prefix: string, letter: string, folder: string, serial: string): void {
  fs.mkdirSync(join(folder, '$Recycle.Bin', USER), { recursive: true });
  // Node gives the serial as a file's device, by which the engine tells volumes apart.
  fs.writeFileSync(join(folder, '.windows-serial'), serial);
  fs.symlinkSync(folder, join(prefix, 'dosdevices', `${letter}:`));
}

/**
 * Programs in Rust, such as vitest's bundler, take random bytes from a library that Wine 8 lacks.
 * This one forwards that call to the older one with the same arguments.
 */
async function addRandomLibrary(prefix: string): Promise<void> {
  const library = join(prefix, 'drive_c/windows/system32/bcryptprimitives.dll');
  if (fs.existsSync(library)) return;
  fs.writeFileSync(join(prefix, 'random.def'), 'EXPORTS\nProcessPrng = advapi32.SystemFunction036\n');
  await runQuietly(['ld', '-m', 'i386pep', '--shared', '--entry=0', '-o', library, 'random.def'], {
    cwd: prefix,
  });
}

async function boot(prefix: string, driveD: string, env: NodeJS.ProcessEnv): Promise<void> {
  // Where this folder is missing Wine makes it, with a drive Z: that is the whole machine.
  const devices = join(prefix, 'dosdevices');
  fs.mkdirSync(devices, { recursive: true });
  addDrive(prefix, 'c', join(prefix, 'drive_c'), 'c0c0c0c0');
  addDrive(prefix, 'd', driveD, 'd0d0d0d0');
  // Not through pipes, which Wine's services would hold open until they end.
  const status = await run([wineProgram(), 'wineboot', '--init'], { env, cwd: prefix, stdio: 'ignore' });
  if (status !== 0) throw new Error(`Wine could not start: wineboot ended with ${status}.`);
  // Node refuses to start on the Windows 7 that Wine 8 claims to be.
  await run([wineProgram(), 'winecfg', '-v', 'win10'], { env, cwd: prefix, stdio: 'ignore' });
  await addRandomLibrary(prefix);
  // Wine gives letters to removable drives that it finds.
  for (const name of fs.readdirSync(devices)) {
    if (name !== 'c:' && name !== 'd:') fs.unlinkSync(join(devices, name));
  }
}

/** Afterwards its programs are ended and its drives removed. */
export async function withWindows<Result>(work: (windows: Windows) => Promise<Result>): Promise<Result> {
  const scratch = fs.mkdtempSync(join(tmpdir(), 'twinsift-wine-'));
  // On another filesystem, a rename or a link between the drives fails as it does on Windows.
  const driveD = fs.mkdtempSync('/dev/shm/twinsift-wine-');
  const [prefix, home] = [join(scratch, 'prefix'), join(scratch, 'home')];
  const env = {
    PATH: process.env.PATH,
    CI: process.env.CI,
    // Wine links the user's Documents, Pictures and so on to those in this folder.
    HOME: home,
    // The engine finds the Recycle Bin by `whoami /user`, to which Wine 8 answers with the name alone.
    USER,
    LC_ALL: 'C.UTF-8',
    WINEPREFIX: prefix,
    WINEDEBUG: '-all',
    WINEDLLOVERRIDES: 'mscoree,mshtml,winemenubuilder.exe,winedbg.exe=',
  };
  try {
    fs.mkdirSync(home);
    await boot(prefix, driveD, env);
    return await work({ driveC: join(prefix, 'drive_c'), log: join(scratch, 'output.log'), env });
  } finally {
    for (const flag of ['--kill', '--wait']) spawnSync('wineserver', [flag], { env });
    for (const folder of [scratch, driveD]) fs.rmSync(folder, { recursive: true, force: true });
  }
}
