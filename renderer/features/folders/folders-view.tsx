import { CircleCheck, CircleDashed, Folders } from 'lucide-react';
import { useCallback, useState, type ReactNode } from 'react';
import type { FolderPair, Side } from '../../../shared/folders.ts';
import { message } from '../../../shared/messages/message.ts';
import type { ScanOverview } from '../../../shared/review.ts';
import { bridge } from '../../ui/bridge.ts';
import { EmptyState } from '../../ui/empty-state.tsx';
import { LoadProblem } from '../../ui/load-problem.tsx';
import { usePages } from '../../ui/use-pages.ts';
import { attempt } from '../../ui/notify.ts';
import { compareFolders } from './compare-folders.ts';
import { keepSide, type KeptSide } from './keep-side.ts';
import { KeptDialog } from './kept-dialog.tsx';
import { PairDetail } from './pair-detail.tsx';
import { PairList } from './pair-list.tsx';
import './folders-view.css';

function Pairs({ overview }: { overview: ScanOverview }): ReactNode {
  const scanId = overview.scan.id;
  const load = useCallback(
    (offset: number, limit: number) => bridge.request('list-folder-pairs', { scanId, offset, limit }),
    [scanId],
  );
  const pages = usePages(load, overview);
  const [chosenAt, setChosenAt] = useState(0);
  // The pair stays on screen when its page has been scrolled away.
  const [chosen, setChosen] = useState<FolderPair>();
  const held = pages.rows.get(chosenAt);
  if (held && held !== chosen) setChosen(held);
  const [kept, setKept] = useState<KeptSide | null>(null);
  const keep = (pair: FolderPair, side: Side): void =>
    keepSide(pair, side, { scanId, unmarkOthers: false, tell: setKept });

  if (pages.problem !== null) return <LoadProblem problem={pages.problem} retry={pages.retry} />;
  if (pages.total === 0) {
    return (
      <EmptyState
        icon={CircleCheck}
        title={message('folders.no-pairs')}
        text={message('folders.no-pairs-note')}
      />
    );
  }
  return (
    <>
      <div className="group-column pair-column">
        <p className="muted small-text" role="status">
          {pages.total === null
            ? message('common.loading')
            : message('folders.pairs', { count: pages.total })}
        </p>
        {pages.total !== null && (
          <PairList pages={pages} chosenAt={chosenAt} onChoose={setChosenAt} onKeep={keep} />
        )}
      </div>
      <section className="detail-column pair-detail-column" aria-label={message('folders.chosen-pair')}>
        {chosen && <PairDetail key={chosen.id} scan={overview.scan} pair={chosen} onKeep={keep} />}
      </section>
      {kept && <KeptDialog overview={overview} kept={kept} onChange={setKept} />}
    </>
  );
}

export function FoldersView({ overview }: { overview: ScanOverview }): ReactNode {
  const { scan } = overview;
  if (!scan.options.folders) {
    return (
      <EmptyState icon={Folders} title={message('folders.offer')} text={message('folders.offer-note')}>
        <button
          className="button primary"
          disabled={scan.state === 'running'}
          onClick={() => attempt(() => compareFolders(scan))}
        >
          {message('folders.compare-folders')}
        </button>
      </EmptyState>
    );
  }
  if (scan.state === 'done') return <Pairs overview={overview} />;
  return (
    <EmptyState
      icon={CircleDashed}
      title={message('folders.not-compared')}
      text={scan.state === 'running' ? message('folders.scan-running') : message('folders.scan-unfinished')}
    />
  );
}
