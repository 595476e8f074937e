import { Check, Music } from 'lucide-react';
import { useCallback, useState, type ReactNode } from 'react';
import { formatBytes } from '../../../shared/format.ts';
import { message } from '../../../shared/messages/message.ts';
import { word } from '../../../shared/messages/word.ts';
import type { AlbumCopies, AlbumFolder, ScanOverview } from '../../../shared/review.ts';
import { keepAlbum } from '../../state/marking.ts';
import { showOnly } from '../../state/review.ts';
import { bridge } from '../../ui/bridge.ts';
import { EmptyState } from '../../ui/empty-state.tsx';
import { FilePager, FILES_A_PAGE } from '../../ui/file-pager.tsx';
import { LoadProblem } from '../../ui/load-problem.tsx';
import { MarkedPath } from '../../ui/marked-path.tsx';
import { encodingText } from '../../ui/text/encoding.ts';
import { facts, sentence } from '../../ui/text/labels.ts';
import { nameOf, parentFolders, visibleText } from '../../ui/text/path-parts.ts';
import { usePages } from '../../ui/use-pages.ts';
import { BestBadge } from './differences.tsx';
import { Preview } from './preview.tsx';
import './albums-view.css';

function Copy({ album, folder }: { album: AlbumCopies; folder: AlbumFolder }): ReactNode {
  const { path, tracks, marked, bytes, media, best, flaws } = folder;
  return (
    <li>
      <span className={marked === 0 ? 'badge accent' : 'badge danger'}>
        {marked === 0
          ? message('review.keep')
          : marked === tracks
            ? message('review.marked')
            : message('review.marked-count', { count: marked })}
      </span>
      <div>
        <p className="file-card-path muted">
          <MarkedPath
            path={path}
            others={album.folders.filter((other) => other !== folder).map((other) => other.path)}
          />
        </p>
        <p className="muted small-text">
          {facts(
            message('albums.tracks', { count: tracks }),
            media.map(encodingText).join('; '),
            formatBytes(bytes),
          )}
        </p>
        <span className="differences">
          {best === tracks && <BestBadge />}
          {flaws.map((flaw) => (
            <span key={flaw} className="badge">
              {sentence(word(flaw))}
            </span>
          ))}
        </span>
      </div>
      <button
        className="button small"
        aria-label={message('albums.keep-named', { name: visibleText(path) })}
        onClick={() => keepAlbum(album.id, path)}
      >
        {message('compare.keep-only-this')}
      </button>
    </li>
  );
}

function Album({ album }: { album: AlbumCopies }): ReactNode {
  const { id, track, tracks, reviewed, folders } = album;
  const [folder = ''] = parentFolders(track.path, []);
  const { album: title, albumArtist, artist, year } = track.media.tags ?? {};
  return (
    <li className="album card">
      <Preview file={track} size="thumbnail" />
      <div className="album-heading">
        <div>
          <h2 className="one-line">
            {title ? visibleText(title) : nameOf(folder)}{' '}
            {reviewed && <Check size={14} role="img" aria-label={message('review.reviewed')} />}
          </h2>
          <p className="muted small-text">
            {visibleText(
              facts(albumArtist ?? artist, year, message('albums.with-copies', { count: tracks })),
            )}
          </p>
        </div>
        <button className="button quiet small" onClick={() => showOnly({ kind: 'audio', folder })}>
          {message('albums.show-tracks')}
        </button>
        <button className="button quiet small" onClick={() => keepAlbum(id, null)}>
          {message('compare.keep-all')}
        </button>
      </div>
      <ul className="album-copies">
        {folders.map((one) => (
          <Copy key={one.path} album={album} folder={one} />
        ))}
      </ul>
    </li>
  );
}

export function AlbumsView({ overview }: { overview: ScanOverview }): ReactNode {
  const scanId = overview.scan.id;
  const [offset, setOffset] = useState(0);
  const load = useCallback(
    () => bridge.request('list-albums', { scanId, offset, limit: FILES_A_PAGE }),
    [scanId, offset],
  );
  const { rows, total, problem, retry } = usePages(load, overview);
  if (problem !== null) return <LoadProblem problem={problem} retry={retry} />;
  if (total === 0)
    return <EmptyState icon={Music} title={message('review.nothing-here')} text={message('albums.none')} />;
  return (
    <section className="albums-view" aria-label={message('tabs.albums')}>
      <FilePager of="albums" offset={offset} total={total ?? 0} onTurn={setOffset} />
      <ul>
        {[...rows.values()].map((album) => (
          <Album key={album.id} album={album} />
        ))}
      </ul>
    </section>
  );
}
