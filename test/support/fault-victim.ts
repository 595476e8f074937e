/**
 * The process that is killed. Starting one costs more than a job, so one death serves many: each job stops
 * at its step and starts the next from there, with its files, lock and transaction open. None ever goes on.
 */
import { readFileSync, writeSync } from 'node:fs';
import { runJob, stepsOf, type Fault } from './faults.ts';

const cases: [string, Fault][] = JSON.parse(readFileSync(0, 'utf8'));

function stopAtStep(index: number): void {
  if (index === cases.length) {
    writeSync(2, 'at the last step\n');
    process.kill(process.pid, 'SIGKILL');
  }
  const [folder, fault] = cases[index];
  let step = 0;
  try {
    runJob(folder, fault, () => void (step++ === fault.step && stopAtStep(index + 1)));
    console.error(`The job ended before its step: ${JSON.stringify(fault)}`);
  } catch (error) {
    console.error(error);
  }
  process.exit(2);
}

stepsOf(cases[0][1]);
stopAtStep(0);
