import {
  Copy,
  EyeOff,
  Folders,
  GalleryHorizontalEnd,
  Images,
  LayoutDashboard,
  LayoutGrid,
  Split,
  Tags,
  type LucideIcon,
} from 'lucide-react';
import type { ReactNode } from 'react';
import { countOf, formatBytes, formatCount } from '../../../shared/format.ts';
import { KINDS } from '../../../shared/media.ts';
import type { ScanOverview } from '../../../shared/review.ts';
import { MATCHES, type Match, type Scan } from '../../../shared/scan.ts';
import { KIND_ICONS } from '../../ui/kind-icons.ts';
import { setFilters, showView, useReview } from '../../state/review.ts';
import { facts, KIND_LABELS, MATCH_LABELS } from '../../ui/text/labels.ts';
import { sumTotals } from '../../state/totals.ts';
import './sidebar.css';

const MATCH_ICONS: Record<Match, LucideIcon> = {
  identical: Copy,
  'same-content': Tags,
  similar: Images,
  related: GalleryHorizontalEnd,
};

interface ItemProps {
  icon: LucideIcon;
  label: string;
  note: string;
  /** Stands for the note where room is short. */
  count?: number;
  current: boolean;
  onClick: () => void;
}

function Item({ icon: Icon, label, note, count, current, onClick }: ItemProps): ReactNode {
  return (
    <button className="sidebar-item" aria-current={current} onClick={onClick}>
      <Icon size={18} strokeWidth={1.75} />
      <span>{label}</span> <small className="muted">{note}</small>
      {count ? <small className="sidebar-count muted"> {formatCount(count)}</small> : null}
    </button>
  );
}

/** Look-alikes start unmarked, so they count for what keeping only the best would free. */
function sizeOf(scan: Scan, totals: ScanOverview['totals']): Pick<ItemProps, 'note' | 'count'> {
  const { groups } = sumTotals(totals);
  const bytes = totals.reduce((sum, one) => sum + (one.extraBytes ?? one.reclaimableBytes), 0);
  const none = scan.state === 'done' ? 'None' : 'None so far';
  const note = groups === 0 ? none : facts(countOf(groups, 'group'), bytes > 0 ? formatBytes(bytes) : '');
  return { note, count: groups };
}

export function Sidebar({
  overview: { scan, totals, dismissedGroups },
}: {
  overview: ScanOverview;
}): ReactNode {
  const { match, kind } = useReview((review) => review.filters);
  const view = useReview((review) =>
    review.view === 'groups' && review.filters.dismissed ? 'dismissed' : review.view,
  );
  const listing = view === 'groups';
  // Look-alikes stay listed when there are none, since their slider may find some.
  const offered = (one: Match): boolean =>
    one === 'identical' || (one === 'similar' && scan.options.match === 'similar');
  const matches = MATCHES.filter(
    (one) => offered(one) || one === match || totals.some((entry) => entry.match === one),
  );
  const inMatch = totals.filter((entry) => match === null || entry.match === match);
  const kinds = KINDS.filter((one) => inMatch.some((entry) => entry.kind === one));
  const { skipped, notMedia, excluded, emptyFiles } = scan.summary;
  const passedOver = skipped + notMedia + excluded + emptyFiles;
  const several = matches.length > 1;

  return (
    <nav className="sidebar" aria-label="Results">
      <h2 className="caption">Found</h2>
      {several && (
        <Item
          icon={LayoutGrid}
          label="Everything"
          {...sizeOf(scan, totals)}
          current={listing && !match && !kind}
          onClick={() => setFilters({ match: null, kind: null, dismissed: false })}
        />
      )}
      {matches.map((one) => (
        <Item
          key={one}
          icon={MATCH_ICONS[one]}
          label={MATCH_LABELS[one].title}
          {...sizeOf(
            scan,
            totals.filter((entry) => entry.match === one),
          )}
          current={listing && (several ? match === one : !kind)}
          onClick={() => setFilters({ match: several ? one : null, kind: null, dismissed: false })}
        />
      ))}
      <h2 className="caption">Where</h2>
      <Item
        icon={LayoutDashboard}
        label="Overview"
        note="Wasted space"
        current={view === 'overview'}
        onClick={() => showView('overview')}
      />
      <Item
        icon={Folders}
        label="Folders"
        note={scan.options.folders ? 'That repeat others' : 'Not compared'}
        current={view === 'folders'}
        onClick={() => showView('folders')}
      />
      {kinds.length > 0 && <h2 className="caption">Kind of file</h2>}
      {kinds.map((one) => (
        <Item
          key={one}
          icon={KIND_ICONS[one]}
          label={KIND_LABELS[one]}
          {...sizeOf(
            scan,
            inMatch.filter((entry) => entry.kind === one),
          )}
          current={listing && kind === one}
          onClick={() => setFilters({ kind: one, dismissed: false })}
        />
      ))}
      <h2 className="caption">Set aside</h2>
      {(dismissedGroups > 0 || view === 'dismissed') && (
        <Item
          icon={Split}
          label="Not duplicates"
          note={countOf(dismissedGroups, 'group')}
          count={dismissedGroups}
          current={view === 'dismissed'}
          onClick={() => setFilters({ match: null, kind: null, dismissed: true })}
        />
      )}
      <Item
        icon={EyeOff}
        label="Skipped"
        note={passedOver === 0 ? 'None' : `${formatCount(passedOver)} passed over`}
        count={passedOver}
        current={view === 'skipped'}
        onClick={() => showView('skipped')}
      />
    </nav>
  );
}
