import { Play } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import { previewUrl, type PreviewSize } from '../../../shared/review.ts';
import type { Group, GroupFile } from '../../../shared/scan.ts';
import { useSession } from '../../state/session.ts';
import { isExactCopyOfKeeper } from '../../ui/text/likeness.ts';
import { nameOf } from '../../ui/text/path-parts.ts';
import { KIND_ICONS } from '../../ui/kind-icons.ts';
import './preview.css';

/** Few, so that a picture which itself ends the engine cannot keep it down. */
const MOST_RETRIES = 2;

interface Props {
  file: GroupFile;
  size: PreviewSize;
  /** Of a video: which frame. */
  second?: number;
}

/** Exact copies look the same, so one decoded picture serves them all. */
export function picturedFor(group: Group, file: GroupFile): GroupFile {
  return isExactCopyOfKeeper(group, file) ? (group.files[0] ?? file) : file;
}

/** A file's picture, or the icon of its kind where it has none. */
export function Preview({ file, size, second }: Props): ReactNode {
  const restarts = useSession((session) => session.engineRestarts);
  const [restartsAtFirst] = useState(restarts);
  // A new address after the engine died, since that may be why the picture did not come.
  const retries = Math.min(restarts - restartsAtFirst, MOST_RETRIES);
  const url = previewUrl(file.id, size, second) + (retries > 0 ? `?retry=${retries}` : '');
  const [failedUrl, setFailedUrl] = useState<string | null>(null);
  const [loadedUrl, setLoadedUrl] = useState<string | null>(null);
  const { kind, format, problem, width, height } = file.media;
  // Decoders go by the signature. Only ffmpeg may know a kind of file that has none here.
  const isUndecodable = kind === 'other' || (kind !== 'video' && format === null && !problem);
  const Icon = KIND_ICONS[kind];
  const large = size === 'large';

  if (isUndecodable || failedUrl === url) {
    return (
      <div className={`preview ${size} missing`}>
        <Icon size={large ? 40 : 24} strokeWidth={1.5} />
        {large && (
          <p>{kind === 'audio' ? message('review.no-preview-sound') : message('review.no-preview')}</p>
        )}
      </div>
    );
  }
  // The row's thumbnail is already made, and stands in until the large picture is.
  const standIn =
    large && loadedUrl !== url
      ? { backgroundImage: `url("${previewUrl(file.id, 'thumbnail', second)}")` }
      : undefined;
  const shape = large && width && height ? { '--ratio': width / height } : undefined;
  return (
    <div className={`preview ${size}`} style={{ ...standIn, ...shape }}>
      <img
        key={url}
        src={url}
        alt={large ? message('review.preview', { name: nameOf(file.path) }) : ''}
        decoding="async"
        draggable={false}
        onLoad={() => setLoadedUrl(url)}
        onError={() => setFailedUrl(url)}
      />
      {kind === 'video' && second === undefined && (
        <span className="play-symbol">
          <Play size={12} fill="currentColor" />
        </span>
      )}
    </div>
  );
}
