/**
 * An operation is one kind of change to a user's files. Its runner journals the intent, calls `verify` and
 * `apply`, flushes the folders and journals the result. It changes the disk only through disk.ts.
 */
import type { Reason } from '../../../../shared/reason.ts';
import type { Control } from '../../base/control.ts';
import type { Identity } from '../../files/identity/same-file.ts';
import type { Journal, JournalEntry } from '../../store/journal/journal.ts';
import type { TrashSlot } from '../../system/trash.ts';
import type { Places } from '../places.ts';
import type { Effect, Step } from '../step.ts';
import type { Proof } from '../verify.ts';

/** `Task` is what is to be done, and `Row` what the journal holds of it. */
export interface Operation<Task, Row, Result = void> {
  /** Throws unless the files are as the task needs them. It changes nothing. */
  verify(task: Task): Result;
  apply(task: Task): Result;
  /** Ends what a crash left half done. It may be interrupted and run again. */
  recover(row: Row, journal: Journal): void;
  /** Never overwrites. Absent if Undo leaves the result alone. */
  undo?(entry: JournalEntry, context: UndoContext): void;
}

export interface UndoContext {
  journal: Journal;
  control: Control;
  /** Leaves a checked copy of the entry's file under its temporary name. */
  rebuild: (entry: JournalEntry) => void;
  /** Gets the files that the clean-up made and that stay, because they were edited since. */
  edited: string[];
}

export interface Destination extends TrashSlot {
  /** Written if it is missing, and never taken back. */
  note?: { path: string; content: string };
}

export interface Removal {
  step: Step;
  destination: Destination;
  entry: JournalEntry;
  identity: Identity;
  control: Control;
  /** The quarantines' notes that this batch has written. */
  notes: Set<string>;
  /** Throws unless the keeper's sidecars still hold what the file says. */
  checkSidecars?(): void;
  /** Set by `verify`. */
  proof?: Proof;
}

/** A clean-up's action. `apply` only sets the file aside, which `takeBack` reverses; `commit` is the point of no return. */
export interface RemovalOperation extends Required<Operation<Removal, JournalEntry>>, Effect {
  /** Returns the plan's check of one step, which throws a refusal or adds to the step's warnings. */
  checker(roots: string[], places: Places): (step: Step) => void;
  /** Returns what names a file's place when set aside. `run` is unique to the clean-up, and `token` to the file. */
  destinations(roots: string[], places: Places, run: string): (step: Step, token: string) => Destination;
  takeBack(entry: JournalEntry, why: Reason): void;
  commit?(entry: JournalEntry): void;
  /** After a batch, for folders of its own. */
  tidy?(entries: JournalEntry[]): void;
}
