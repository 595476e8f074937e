import { useEffect, useState, type ReactNode } from 'react';
import { formatCount } from '../../../shared/format.ts';
import { KINDS, type Kind } from '../../../shared/media.ts';
import { message } from '../../../shared/messages/message.ts';
import { GROUP_STATES, SPREADS, type ScanOverview } from '../../../shared/review.ts';
import { MATCHES, type Match } from '../../../shared/scan.ts';
import { setFilters, useReview } from '../../state/review.ts';
import { sumTotals } from '../../state/totals.ts';
import { bridge } from '../../ui/bridge.ts';
import './group-filters.css';

interface PillProps {
  label: string;
  count: number | undefined;
  current: boolean;
  onClick: () => void;
}

function Pill({ label, count, current, onClick }: PillProps): ReactNode {
  return (
    <button className="button quiet small" aria-pressed={current} onClick={onClick}>
      {label} {count !== undefined && <span className="pill-count">{formatCount(count)}</span>}
    </button>
  );
}

function MatchPills({ overview: { scan, totals, dismissedGroups } }: { overview: ScanOverview }): ReactNode {
  const { match, kind, dismissed, search, folder, year, spread, state } = useReview(
    (review) => review.filters,
  );
  const listed = useReview((review) => (review.isBehind ? undefined : review.listed));
  /** The totals know only match and kind. Under any other filter, the list alone has been counted. */
  const isNarrowed = [search, folder, year, spread, state].some(Boolean);
  const counted = (total: number, current: boolean): Pick<PillProps, 'count' | 'current'> => ({
    count: isNarrowed ? (current ? listed : undefined) : total,
    current,
  });
  const countOf = (one: Match | null, ofKind?: Kind | null): number =>
    sumTotals(totals.filter((total) => (!one || total.match === one) && (!ofKind || total.kind === ofKind)))
      .entries;
  // Look-alikes stay offered when there are none, since their slider may find some.
  const matches = MATCHES.filter(
    (one) => one === match || countOf(one) > 0 || (one === 'similar' && scan.options.match === one),
  );
  return (
    <div className="match-pills" role="group" aria-label={message('filter.match')}>
      {[null, ...matches].map((one) => (
        <Pill
          key={one}
          label={one ? message(`match.${one}.title`) : message('filter.everything')}
          {...counted(countOf(one, kind), !dismissed && match === one)}
          onClick={() => setFilters({ match: one, dismissed: false })}
        />
      ))}
      {(dismissedGroups > 0 || dismissed) && (
        <Pill
          label={message('common.not-duplicates')}
          {...counted(dismissedGroups, dismissed === true)}
          onClick={() => setFilters({ match: null, kind: null, state: undefined, dismissed: true })}
        />
      )}
    </div>
  );
}

interface ChoiceProps<Value> {
  label: string;
  /** The label of no choice. */
  any: string;
  value: Value | null | undefined;
  values: readonly Value[];
  labelOf: (value: Value) => string;
  onChange: (value: Value | undefined) => void;
}

function Choice<Value extends string | number>({
  label,
  any,
  value,
  values,
  labelOf,
  onChange,
}: ChoiceProps<Value>): ReactNode {
  const all = value && !values.includes(value) ? [...values, value] : values;
  return (
    <select
      className="field"
      aria-label={label}
      data-set={Boolean(value)}
      value={value ?? ''}
      onChange={(event) => onChange(all[event.target.selectedIndex - 1])}
    >
      <option value="">{any}</option>
      {all.map((one) => (
        <option key={one} value={one}>
          {labelOf(one)}
        </option>
      ))}
    </select>
  );
}

function useYears({ id, state }: ScanOverview['scan']): number[] {
  const isBehind = useReview((review) => review.listed === 0);
  const [years, setYears] = useState<number[]>([]);
  useEffect(() => {
    // After the list, which the user is waiting for. Without the years there is only one filter less.
    if (!isBehind) bridge.request('list-years', { scanId: id }).then(setYears, () => undefined);
  }, [id, state, isBehind]);
  return years;
}

export function GroupFilters({ overview }: { overview: ScanOverview }): ReactNode {
  const { kind, year, spread, state } = useReview((review) => review.filters);
  const kinds = KINDS.filter((one) => overview.totals.some((total) => total.kind === one));
  const years = useYears(overview.scan);
  const isOffered = {
    undecided: true,
    staying: true,
    new: overview.newEntries !== undefined,
    outside: overview.scan.options.library,
  };
  return (
    <div className="group-filters">
      <MatchPills overview={overview} />
      <div className="filter-choices small-text">
        <Choice
          label={message('filter.kind')}
          any={message('filter.any-kind')}
          value={kind}
          values={kinds}
          labelOf={(one) => message(`kind.${one}`)}
          onChange={(one) => setFilters({ kind: one ?? null })}
        />
        <Choice
          label={message('filter.year')}
          any={message('filter.any-year')}
          value={year}
          values={years}
          labelOf={String}
          onChange={(one) => setFilters({ year: one })}
        />
        <Choice
          label={message('filter.spread')}
          any={message('filter.any-spread')}
          value={spread}
          values={SPREADS}
          labelOf={(one) => message(`filter.spread.${one}`)}
          onChange={(one) => setFilters({ spread: one })}
        />
        <Choice
          label={message('filter.state')}
          any={message('filter.any-state')}
          value={state}
          values={GROUP_STATES.filter((one) => isOffered[one])}
          labelOf={(one) => message(`filter.state.${one}`)}
          onChange={(one) => setFilters({ state: one })}
        />
      </div>
    </div>
  );
}
