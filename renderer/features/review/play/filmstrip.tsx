import { useState, type ReactNode } from 'react';
import { formatDuration } from '../../../../shared/format.ts';
import { message } from '../../../../shared/messages/message.ts';
import { previewUrl } from '../../../../shared/review.ts';
import type { GroupFile } from '../../../../shared/scan.ts';
import { nameOf } from '../../../ui/text/path-parts.ts';
import { momentsOf, spanOf, wholeSpan } from './timeline.ts';
import './filmstrip.css';

/** Seconds. Lengths differ by less than this from one container to another. */
const SLACK = 1;

interface Props {
  file: GroupFile;
  /** The files that it is lined up with. */
  others: GroupFile[];
}

/** Where an excerpt or a trimmed copy lies in the longer one. */
export function Placement({ file, others }: Props): ReactNode {
  const [own, whole] = [spanOf(file), wholeSpan([file, ...others])];
  const [from, to, length] = [own.from - whole.from, own.to - whole.from, whole.to - whole.from];
  if (from === to || length - (to - from) < SLACK) return null;
  return (
    <p className="placement muted small-text">
      <span aria-hidden="true">
        <span style={{ left: `${(100 * from) / length}%`, width: `${(100 * (to - from)) / length}%` }} />
      </span>
      {message('play.placement', {
        from: formatDuration(from),
        to: formatDuration(to),
        length: formatDuration(length),
      })}
    </p>
  );
}

export function Filmstrip({
  file,
  others,
  onChoose,
}: Props & { onChoose?: (moment: number) => void }): ReactNode {
  const [failed, setFailed] = useState<string[]>([]);
  const frames = momentsOf(file, others).map((moment) => {
    const second = Math.max(0, moment - spanOf(file).from);
    return { moment, time: formatDuration(second), url: previewUrl(file.id, 'thumbnail', second) };
  });
  if (frames.every(({ url }) => failed.includes(url))) return null;
  const Frame = onChoose ? 'button' : 'div';
  return (
    <div
      className="filmstrip"
      role="group"
      aria-label={message('play.filmstrip', { name: nameOf(file.path) })}
    >
      {frames.map(({ moment, time, url }) => (
        <Frame
          key={moment}
          {...(onChoose && {
            'aria-label': message('play.go-to', { time }),
            onClick: () => onChoose(moment),
          })}
        >
          {!failed.includes(url) && (
            <img
              src={url}
              alt=""
              loading="lazy"
              draggable={false}
              onError={() => setFailed((old) => [...old, url])}
            />
          )}
          <span className="picture-label">{time}</span>
        </Frame>
      ))}
    </div>
  );
}
