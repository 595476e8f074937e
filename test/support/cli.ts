import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { OUT } from '../../scripts/checkout.mjs';
import { needs } from './needs.ts';
import { scratch } from './scratch.ts';

/** The build, which is what users run, and starts sooner than the source. `npm test` keeps it fresh. */
const MAIN = join(OUT, 'main/cli.cjs');

export interface Outcome {
  status: number | null;
  stdout: string;
  stderr: string;
  /** Standard output, undecoded. */
  bytes: Buffer;
}

function outcomeOf(child: ChildProcessWithoutNullStreams): Promise<Outcome> {
  const out: Buffer[] = [];
  const err: Buffer[] = [];
  child.stdout.on('data', (chunk) => out.push(chunk));
  child.stderr.on('data', (chunk) => err.push(chunk));
  onTestFinished(() => void child.kill('SIGKILL'));
  return new Promise((resolve, reject) => {
    child.on('error', reject);
    child.on('close', (status) => {
      const bytes = Buffer.concat(out);
      resolve({ status, stdout: bytes.toString(), stderr: Buffer.concat(err).toString(), bytes });
    });
  });
}

/** The real command, run in `cwd`, with a data folder of its own that all its calls share. */
export function openCli(cwd = scratch()) {
  const dataDir = scratch();
  const home = scratch();
  const env = {
    ...process.env,
    LC_ALL: 'C.UTF-8',
    // So that the real trash is never used.
    HOME: home,
    USERPROFILE: home,
    XDG_DATA_HOME: join(home, 'data'),
    TERM: 'xterm',
    TWINSIFT_DATA_DIR: dataDir,
    TWINSIFT_NODE: process.execPath,
    TWINSIFT_MAIN: MAIN,
  };
  const startWith = (variables: NodeJS.ProcessEnv, args: string[]) => {
    const child = spawn(process.execPath, [MAIN, ...args], { cwd, env: { ...env, ...variables } });
    return { child, ended: outcomeOf(child) };
  };
  const start = (...args: string[]) => startWith({}, args);
  const run = (...args: string[]) => start(...args).ended;
  const command = '"$TWINSIFT_NODE" "$TWINSIFT_MAIN"';
  return {
    cwd,
    dataDir,
    home,
    start,
    run,
    runWith: (variables: NodeJS.ProcessEnv, ...args: string[]) => startWith(variables, args).ended,
    /** Runs with `--format json`, insists on success and parses the result. */
    async json(...args: string[]) {
      const { status, stdout, stderr } = await run(...args, '--format', 'json');
      if (status !== 0) throw new Error(`twinsift ended with ${status}: ${stderr}`);
      return JSON.parse(stdout);
    },
    /** Runs a line of bash, in which `twinsift` is the command. */
    shell(line: string) {
      if (/\bunshare\b/.test(line)) needs('Linux tools');
      needs('shell');
      return outcomeOf(
        spawn('bash', ['-o', 'pipefail', '-c', `twinsift() { ${command} "$@"; }; ${line}`], { cwd, env }),
      );
    },
    /** Runs on a pseudo-terminal, by util-linux's `script`. All that it shows comes back as `stdout`. */
    startOnTerminal(words: string) {
      needs('Linux tools');
      const child = spawn('script', ['-qefc', `exec ${command} ${words}`, '/dev/null'], { cwd, env });
      return { child, ended: outcomeOf(child) };
    },
  };
}
