/** What the Review screen lists, and the group chosen in it. */
import { create } from 'zustand';
import type { GroupQuery } from '../../shared/review.ts';
import type { Group, GroupFile } from '../../shared/scan.ts';

type Filters = Omit<GroupQuery, 'scanId'>;

export interface Comparing {
  total: number;
  /** The last group has been passed. */
  ended: boolean;
  /** The copy to show beside the keeper, until the group is left. */
  beside?: GroupFile;
}

interface Review {
  view: 'groups' | 'overview' | 'folders' | 'skipped';
  filters: Filters;
  /** The folders opened in the overview, outermost first. */
  trail: string[];
  /** The group itself, not its row: rows move while a scan adds groups. */
  chosen: Group | null;
  /** Its row when last seen, and how many rows there were. */
  chosenAt: number;
  listed: number;
  /** Set while Compare takes the place of the lists. */
  comparing: Comparing | null;
}

export const useReview = create<Review>(() => ({
  view: 'groups',
  filters: { match: null, kind: null, search: '', sort: 'saving', dismissed: false },
  trail: [],
  chosen: null,
  chosenAt: 0,
  listed: 0,
  comparing: null,
}));

export function resetReview(): void {
  useReview.setState(useReview.getInitialState());
}

export function setFilters(change: Partial<Filters>): void {
  useReview.setState(({ filters }) => ({ view: 'groups', chosenAt: 0, filters: { ...filters, ...change } }));
}

export function chooseGroup(chosen: Group | null): void {
  useReview.setState({ chosen });
}

/** Opens the last of these folders in the overview, and lists only its groups. */
export function openTrail(trail: string[]): void {
  useReview.setState(({ filters }) => ({
    trail,
    chosenAt: 0,
    filters: { ...filters, folder: trail.at(-1), dismissed: false },
  }));
}

export function showView(view: Review['view']): void {
  useReview.setState({ view });
}
