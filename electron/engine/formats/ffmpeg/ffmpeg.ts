/** The one module that starts ffmpeg. It tells ffmpeg's own failures from a file's, since only a file's may be cached. */
import { execFile, spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { accessSync, closeSync, constants, existsSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, dirname, isAbsolute, join, resolve } from 'node:path';
import { hasStrayBytes } from '../../../../shared/path-text.ts';
import { reason, type Reason } from '../../../../shared/reason.ts';
import type { Control } from '../../base/control.ts';
import { Cancelled, reasonOf, Undecodable, UserError } from '../../base/errors.ts';
import { mayBeTooLong } from '../../base/paths.ts';
import { killTree } from '../../system/processes.ts';
import { openToRead } from '../../system/read.ts';

/** PATH, then where installers put ffmpeg: an app started from the Dock or the Start menu may not get the shell's PATH. */
export function ffmpegFolders(platform = process.platform, env = process.env): string[] {
  const {
    PATH = '',
    LOCALAPPDATA = '',
    ProgramData = 'C:\\ProgramData',
    ProgramFiles = 'C:\\Program Files',
  } = env;
  const usual =
    platform === 'win32'
      ? [
          join(LOCALAPPDATA, 'Microsoft', 'WinGet', 'Links'),
          join(ProgramData, 'chocolatey', 'bin'),
          join(homedir(), 'scoop', 'shims'),
          join(ProgramFiles, 'ffmpeg', 'bin'),
          'C:\\ffmpeg\\bin',
        ]
      : ['/opt/homebrew/bin', '/usr/local/bin', '/opt/local/bin', '/usr/bin', '/snap/bin'];
  // A relative entry would run a program from whichever folder is being looked at.
  return [...PATH.split(delimiter), ...usual].filter(isAbsolute);
}

export function ffmpegInstallCommand(platform = process.platform, has: (path: string) => boolean): string {
  if (platform === 'win32') return 'winget install Gyan.FFmpeg';
  if (platform === 'darwin') return 'brew install ffmpeg';
  const managers = {
    dnf: 'dnf install ffmpeg-free',
    pacman: 'pacman -S ffmpeg',
    zypper: 'zypper install ffmpeg',
  };
  return `sudo ${Object.entries(managers).find(([name]) => has(`/usr/bin/${name}`))?.[1] ?? 'apt install ffmpeg'}`;
}

/** A shell or a loader could not run it. */
const CANNOT_RUN = new Set([126, 127]);
/** Ctrl-C gives 255. A wrapper script passes a signal on as 128 plus its number, and Windows gives a crash's NTSTATUS. */
const wasStopped = (status: number): boolean =>
  status === 255 || (status > 128 && status < 160) || status >>> 28 === 0xc;

/** Lines that show a file's tags are indented, and so match none of these. */
const SHORTAGES: [RegExp, Reason][] = [
  [/^(?!\s).*(?:Cannot allocate memory|Out of memory|Not enough space)/im, reason('ffmpeg-out-of-memory')],
  [/^(?!\s).*Too many open files/m, reason('too-many-open-files')],
  [/^(?!\s).*(?:pthread_create|Resource temporarily unavailable)/m, reason('ffmpeg-without-threads')],
];
const LACKS_FEATURE =
  /^(?!\s).*(?:Unrecognized option|No such filter|Option not found|Unknown encoder|Decoder \(codec (?!none).*not found|no decoder found for: (?!none))/m;
/** ffmpeg's word for bytes that it has read and cannot make sense of. */
const BAD_DATA = 'Invalid data found when processing input';

const TRIAL_MS = 20_000;

/** Whether it can read a moment of silence. */
function passesTrial(program: string, output: string[]): Promise<boolean> {
  return new Promise((resolve) => {
    const child = execFile(
      program,
      ['-v', 'error', '-f', 's16le', '-i', 'pipe:0', ...output],
      { timeout: TRIAL_MS, killSignal: 'SIGKILL', windowsHide: true },
      (error, stdout) => resolve(!error && stdout.length > 0),
    );
    child.stdin?.on('error', () => {}).end(Buffer.alloc(4096));
  });
}

const TRIAL_OUTPUTS = { ffmpeg: ['-f', 'f32le', 'pipe:1'], ffprobe: ['-show_streams'] };

interface Ending {
  status: number | null;
  log: string;
  hasOutput: boolean;
}

/** Why a run says nothing about its file, if it does not. */
async function toolFailure(
  name: keyof typeof TRIAL_OUTPUTS,
  program: string,
  { status, log, hasOutput }: Ending,
): Promise<Reason | undefined> {
  if (status === null || wasStopped(status)) return reason('decoder-stopped');
  // Short of memory, it may drop frames and still end well.
  const shortage = SHORTAGES.find(([line]) => line.test(log));
  if (shortage) return shortage[1];
  if (status === 0 && hasOutput) return undefined;
  const broken = reason('program-broken', { name });
  if (CANNOT_RUN.has(status)) return broken;
  if (status !== 0 && LACKS_FEATURE.test(log)) return reason('program-lacks-feature', { name });
  const hasRead = log.includes(status === 0 ? ' bytes read' : BAD_DATA);
  return hasRead || (await passesTrial(program, TRIAL_OUTPUTS[name])) ? undefined : broken;
}

export interface Ffmpeg {
  ffmpeg: string;
  ffprobe: string;
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The program or folder that `setting` or `TWINSIFT_FFMPEG` names, and then no other; else the first that is installed. */
export function findFfmpeg(setting?: string | null): Ffmpeg | undefined {
  const named = (name: string): string => (process.platform === 'win32' ? `${name}.exe` : name);
  const chosen = setting || process.env.TWINSIFT_FFMPEG;
  const programs = chosen
    ? [resolve(chosen), resolve(chosen, named('ffmpeg'))]
    : ffmpegFolders().map((folder) => join(folder, named('ffmpeg')));
  return programs
    .map((ffmpeg) => ({ ffmpeg, ffprobe: join(dirname(ffmpeg), named('ffprobe')) }))
    .find(({ ffmpeg, ffprobe }) => isProgram(ffmpeg) && isProgram(ffprobe));
}

/** As it names itself, such as "5.1.6". Undefined if it does not run. */
export function ffmpegVersion({ ffmpeg }: Ffmpeg): Promise<string | undefined> {
  return new Promise((resolve) =>
    execFile(ffmpeg, ['-version'], { timeout: TRIAL_MS, windowsHide: true }, (_, stdout) =>
      resolve(/version (\S+)/.exec(stdout)?.[1]),
    ),
  );
}

export const installCommand = (): string => ffmpegInstallCommand(process.platform, existsSync);

/** Containers that hold their own media. Playlists and the like are not here: they name other files and URLs. */
const CONTAINERS =
  'mov,matroska,avi,asf,flv,mpeg,mpegts,mpegvideo,m4v,dv,mxf,rm,ogg,mp3,aac,ac3,eac3,flac,wav,w64,aiff,amr,ape,au,caf,dsf,iff,mpc,mpc8,tta,wv';

export interface Call {
  program?: keyof Ffmpeg;
  path: string;
  /** The file is opened once for each entry, with those options. */
  inputs?: string[][];
  output: string[];
  seconds?: number;
  /** Takes the output as it comes, instead of having it gathered. */
  onData?: (chunk: Buffer) => void;
  /** More files, each of which `goesByName`, opened after it in the same way. The output of each goes to `pipeOf` its index. */
  others?: { path: string; onData: (chunk: Buffer) => void }[];
}

/** An argument cannot carry stray bytes, so any other file goes by descriptor. */
export const goesByName = (path: string): boolean => !hasStrayBytes(path) && !mayBeTooLong(path);

const FIRST_PIPE = 4;
export const pipeOf = (other: number): string => `pipe:${FIRST_PIPE + other}`;

const MOST_OUTPUT = 256 * 1024 * 1024;
/** The end of the log is kept. */
const MOST_LOG = 256 * 1024;
/** What ffmpeg says as it closes each input, unless the call lowers the log level with `-v`. */
const BYTES_READ = /^\[AVIOContext @ \w+\] Statistics: (\d+) bytes read/gm;

/** If this process is killed outright, each child ends at its next write to the broken pipe. */
const children = new Set<ChildProcess>();
process.on('exit', () => children.forEach(killTree));

export async function runFfmpeg(
  programs: Ffmpeg,
  { program = 'ffmpeg', path, inputs = [[]], output, seconds = 120, onData, others = [] }: Call,
  control: Control,
): Promise<{ output: Buffer; log: string }> {
  await control.yieldOrCancel();
  // Opening them here gives a plain reason when one cannot be read.
  for (const other of others) closeSync(openToRead(other.path));
  const fd = openToRead(path);
  const sources = [
    goesByName(path) ? resolve(path) : '/dev/fd/3',
    ...others.map((other) => resolve(other.path)),
  ];
  const guards = ['-protocol_whitelist', 'file', '-format_whitelist', CONTAINERS];
  const guarded = sources.flatMap((source) =>
    inputs.flatMap((options) => [...guards, ...options, '-i', `file:${source}`]),
  );
  const quiet = program === 'ffmpeg' ? ['-nostdin', '-nostats'] : [];
  const otherPipes = others.map(() => 'pipe' as const);
  let child: ChildProcess;
  try {
    child = spawn(programs[program], ['-hide_banner', '-v', 'verbose', ...quiet, ...guarded, ...output], {
      stdio: ['ignore', 'pipe', 'pipe', goesByName(path) ? 'ignore' : fd, ...otherPipes],
      windowsHide: true,
    });
  } finally {
    closeSync(fd);
  }
  // One that did not start has no pipes, and reports why a moment later.
  if (child.pid === undefined) {
    const [error] = (await once(child, 'error')) as unknown[];
    throw new UserError(reason('program-not-started', { name: program, reason: reasonOf(error) }));
  }

  let failure: Error | undefined;
  const stop = (why: Error): void => {
    if (!failure) killTree(child);
    failure ??= why;
  };
  const chunks: Buffer[] = [];
  let [gathered, log] = [0, ''];
  child.stdout?.on('data', (chunk: Buffer) => {
    gathered += chunk.length;
    if (onData) onData(chunk);
    else if (gathered > MOST_OUTPUT) stop(new Undecodable(reason('media-damaged')));
    else chunks.push(chunk);
  });
  others.forEach((other, index) => child.stdio[FIRST_PIPE + index]?.on('data', other.onData));
  child.stderr?.setEncoding('utf8').on('data', (text: string) => (log = (log + text).slice(-MOST_LOG)));
  children.add(child);
  const timer = setTimeout(() => stop(new UserError(reason('decoding-timed-out'))), 1000 * seconds);
  // Polled, since Cancel may come from another thread.
  const watch = setInterval(() => control.isCancelled() && stop(new Cancelled()), 50);
  try {
    const status = await new Promise<number | null>((done, reject) =>
      child.on('error', reject).on('close', done),
    );
    for (const [, bytes] of log.matchAll(BYTES_READ)) control.countRead(Number(bytes));
    if (failure) throw failure;
    const ownFault = await toolFailure(program, programs[program], { status, log, hasOutput: gathered > 0 });
    if (ownFault) throw new UserError(ownFault);
    if (status !== 0)
      throw new Undecodable(
        log.includes('not on whitelist') ? reason('not-video-or-sound') : reason('ffmpeg-undecodable'),
      );
    return { output: Buffer.concat(chunks), log };
  } finally {
    clearTimeout(timer);
    clearInterval(watch);
    children.delete(child);
  }
}
