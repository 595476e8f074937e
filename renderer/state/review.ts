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

export type View = 'summary' | 'groups' | 'albums' | 'overview' | 'folders' | 'skipped';

const LAYOUT_KEY = 'review-layout';

interface Review {
  view: View;
  layout: 'wall' | 'list';
  filters: Filters;
  /** The folders opened in the overview, outermost first. */
  trail: string[];
  /** The group itself, not its row: rows move while a scan adds groups. */
  chosen: Group | null;
  /** Its row when last seen, and how many rows there were. */
  chosenAt: number;
  listed: number;
  /** The list has yet to follow its filters, so the chosen group may be about to go, and keys leave it alone. */
  isBehind: boolean;
  /** A group to choose as soon as it is listed again. */
  wantedId: number | null;
  /** Set while Compare takes the place of the lists. */
  comparing: Comparing | null;
}

export const useReview = create<Review>(() => ({
  view: 'summary',
  layout: localStorage.getItem(LAYOUT_KEY) === 'list' ? 'list' : 'wall',
  filters: { match: null, kind: null, search: '', sort: 'saving', dismissed: false },
  trail: [],
  chosen: null,
  chosenAt: 0,
  listed: 0,
  isBehind: false,
  wantedId: null,
  comparing: null,
}));

export function resetReview(): void {
  useReview.setState(({ layout }) => ({ ...useReview.getInitialState(), layout }));
}

export function setLayout(layout: Review['layout']): void {
  localStorage.setItem(LAYOUT_KEY, layout);
  useReview.setState({ layout });
}

/** Lists these entries and no others, in the order that was chosen. */
export function showOnly(only: Partial<Filters>): void {
  const { filters } = useReview.getInitialState();
  useReview.setState((now) => ({
    view: 'groups',
    chosenAt: 0,
    trail: [],
    filters: { ...filters, sort: now.filters.sort, ...only },
  }));
}

/** For a key, which acts on the chosen group. */
export const whenListed = (run: () => void) => (): void => {
  if (!useReview.getState().isBehind) run();
};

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

export function showView(view: View): void {
  useReview.setState({ view });
}
