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
import { formatBytes, formatCount } from '../../../shared/format.ts';
import { KINDS } from '../../../shared/media.ts';
import { message } from '../../../shared/messages/message.ts';
import type { ScanOverview } from '../../../shared/review.ts';
import { MATCHES, type Match, type Scan } from '../../../shared/scan.ts';
import { KIND_ICONS } from '../../ui/kind-icons.ts';
import { setFilters, showView, useReview } from '../../state/review.ts';
import { facts } from '../../ui/text/labels.ts';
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
  const none = scan.state === 'done' ? message('common.none') : message('sidebar.none-so-far');
  const note =
    groups === 0
      ? none
      : facts(message('common.group-count', { count: groups }), bytes > 0 ? formatBytes(bytes) : '');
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
    <nav className="sidebar" aria-label={message('sidebar.results')}>
      <h2 className="caption">{message('sidebar.found')}</h2>
      {several && (
        <Item
          icon={LayoutGrid}
          label={message('sidebar.everything')}
          {...sizeOf(scan, totals)}
          current={listing && !match && !kind}
          onClick={() => setFilters({ match: null, kind: null, dismissed: false })}
        />
      )}
      {matches.map((one) => (
        <Item
          key={one}
          icon={MATCH_ICONS[one]}
          label={message(`match.${one}.title`)}
          {...sizeOf(
            scan,
            totals.filter((entry) => entry.match === one),
          )}
          current={listing && (several ? match === one : !kind)}
          onClick={() => setFilters({ match: several ? one : null, kind: null, dismissed: false })}
        />
      ))}
      <h2 className="caption">{message('sidebar.where')}</h2>
      <Item
        icon={LayoutDashboard}
        label={message('common.overview')}
        note={message('common.wasted-space')}
        current={view === 'overview'}
        onClick={() => showView('overview')}
      />
      <Item
        icon={Folders}
        label={message('sidebar.folders')}
        note={scan.options.folders ? message('sidebar.that-repeat-others') : message('sidebar.not-compared')}
        current={view === 'folders'}
        onClick={() => showView('folders')}
      />
      {kinds.length > 0 && <h2 className="caption">{message('sidebar.kind-of-file')}</h2>}
      {kinds.map((one) => (
        <Item
          key={one}
          icon={KIND_ICONS[one]}
          label={message(`kind.${one}`)}
          {...sizeOf(
            scan,
            inMatch.filter((entry) => entry.kind === one),
          )}
          current={listing && kind === one}
          onClick={() => setFilters({ kind: one, dismissed: false })}
        />
      ))}
      <h2 className="caption">{message('sidebar.set-aside')}</h2>
      {(dismissedGroups > 0 || view === 'dismissed') && (
        <Item
          icon={Split}
          label={message('common.not-duplicates')}
          note={message('common.group-count', { count: dismissedGroups })}
          count={dismissedGroups}
          current={view === 'dismissed'}
          onClick={() => setFilters({ match: null, kind: null, dismissed: true })}
        />
      )}
      <Item
        icon={EyeOff}
        label={message('common.skipped')}
        note={
          passedOver === 0 ? message('common.none') : message('sidebar.passed-over', { count: passedOver })
        }
        count={passedOver}
        current={view === 'skipped'}
        onClick={() => showView('skipped')}
      />
    </nav>
  );
}
