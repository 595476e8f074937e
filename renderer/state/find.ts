/** The picture that is looked for, where, and the answer. */
import { create } from 'zustand';
import { MOST_PASTED_BYTES, type FindAnswer } from '../../shared/find.ts';
import { message } from '../../shared/messages/message.ts';
import { bridge } from '../ui/bridge.ts';
import { attempt, notify } from '../ui/notify.ts';
import { runJob, useJob } from './job.ts';
import { showJob } from './session.ts';
import { useSettings } from './settings.ts';

/** A path, or a picture that has none: one that was pasted, or dragged from a browser. */
export type Question = string | File;

interface Find {
  /** Null for the main library. */
  chosen: string[] | null;
  question: Question | null;
  answer: FindAnswer | null;
}

export const useFind = create<Find>(() => ({ chosen: null, question: null, answer: null }));

export const placesOf = (chosen: string[] | null, library: string | null): string[] =>
  chosen ?? (library === null ? [] : [library]);

/** An old answer is not shown again: a clean-up may have taken its copies since. */
export function showFind(): void {
  useFind.setState({ question: null, answer: null });
  showJob('find-picture');
}

async function request(question: Question, places: string[]): Promise<FindAnswer> {
  if (typeof question === 'string') return bridge.request('find-file', { path: question, places });
  const bytes = new Uint8Array(await question.arrayBuffer());
  return bridge.request('find-pasted', { name: question.name || 'image', bytes, places });
}

/** Without a place to look in, the question waits for one. */
function ask(question: Question): void {
  if (useJob.getState().work) return notify({ tone: 'info', text: message('app.let-this-finish-first') });
  const places = placesOf(useFind.getState().chosen, useSettings.getState().library);
  useFind.setState({ question, answer: null });
  if (places.length === 0) return;
  void runJob(
    'find',
    () => request(question, places),
    (answer) => useFind.setState({ answer }),
  );
}

export function findFirst([first, ...others]: Question[]): void {
  if (first === undefined) return;
  if (typeof first !== 'string' && first.size > MOST_PASTED_BYTES)
    return notify({ tone: 'info', text: message('finding.too-large') });
  ask(first);
  if (others.length > 0) notify({ tone: 'info', text: message('finding.one-at-a-time') });
}

export function findFiles(files: FileList | null): void {
  findFirst([...(files ?? [])].map((file) => bridge.pathOfDropped(file) || file));
}

/** Null for the main library. */
export function lookIn(chosen: string[] | null): void {
  useFind.setState({ chosen });
  const { question } = useFind.getState();
  if (question !== null) ask(question);
}

export function choosePlaces(): void {
  attempt(async () => {
    const folders = await bridge.request('pick-folders');
    if (folders.length > 0) lookIn(folders);
  });
}
