/** What passes between the main process and the engine's. Calls are the methods of `Service`, by name. */
import type { Events } from '../../../shared/ipc.ts';
import type { Service } from '../../engine/api.ts';
import type { Outcome } from '../../preload/channels.ts';

export type Emit = <Name extends keyof Events>(name: Name, event: Events[Name]) => void;

export interface Call {
  id: number;
  name: keyof Service;
  argument: unknown;
}

export type EngineMessage =
  { id: number; outcome: Outcome } | { name: keyof Events; event: Events[keyof Events] };
