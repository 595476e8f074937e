/** Tells ffmpeg's own failures from a file's. Only a file's may be remembered. */
import { execFile } from 'node:child_process';

/** A shell or a loader could not run it. */
const CANNOT_RUN = new Set([126, 127]);
/** Ctrl-C gives 255. A wrapper script passes a signal on as 128 plus its number, and Windows gives a crash's NTSTATUS. */
const wasStopped = (status: number): boolean =>
  status === 255 || (status > 128 && status < 160) || status >>> 28 === 0xc;

/** Lines that show a file's tags are indented, and so match none of these. */
const SHORTAGES: [line: RegExp, reason: string][] = [
  [/^(?!\s).*(?:Cannot allocate memory|Out of memory|Not enough space)/im, 'ffmpeg ran out of memory'],
  [/^(?!\s).*Too many open files/m, 'too many files are open'],
  [/^(?!\s).*(?:pthread_create|Resource temporarily unavailable)/m, 'ffmpeg could not start its threads'],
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

export interface Ending {
  status: number | null;
  log: string;
  hasOutput: boolean;
}

/** Why a run says nothing about its file, if it does not. */
export async function toolFailure(
  name: keyof typeof TRIAL_OUTPUTS,
  program: string,
  { status, log, hasOutput }: Ending,
): Promise<string | undefined> {
  if (status === null || wasStopped(status)) return 'the decoder was stopped, or crashed on this file';
  // Short of memory, it may drop frames and still end well.
  const shortage = SHORTAGES.find(([line]) => line.test(log));
  if (shortage) return shortage[1];
  if (status === 0 && hasOutput) return undefined;
  const broken = `${name} does not work on this computer; install it again`;
  if (CANNOT_RUN.has(status)) return broken;
  if (status !== 0 && LACKS_FEATURE.test(log)) return `this build of ${name} lacks what the file needs`;
  const hasRead = log.includes(status === 0 ? ' bytes read' : BAD_DATA);
  return hasRead || (await passesTrial(program, TRIAL_OUTPUTS[name])) ? undefined : broken;
}
