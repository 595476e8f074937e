import type { ReactNode } from 'react';
import type { WasteMap } from '../../../shared/folders.ts';
import { formatBytes } from '../../../shared/format.ts';
import type { Kind } from '../../../shared/media.ts';
import { message } from '../../../shared/messages/message.ts';

interface Props {
  kinds: WasteMap['kinds'];
  chosen: Kind | null;
  onChoose: (kind: Kind | null) => void;
}

export function KindBar({ kinds, chosen, onChoose }: Props): ReactNode {
  const sorted = kinds.filter(({ bytes }) => bytes > 0).toSorted((one, other) => other.bytes - one.bytes);
  const toggle = (kind: Kind): void => onChoose(kind === chosen ? null : kind);
  return (
    <div className="kind-bar" role="group" aria-label={message('overview.by-kind')}>
      {/* The buttons beside it say and do the same. */}
      <div className="kind-shares" aria-hidden>
        {sorted.map(({ kind, bytes }, at) => (
          <span
            key={kind}
            data-rank={at}
            title={message(`kind.${kind}`)}
            style={{ flexGrow: bytes }}
            onClick={() => toggle(kind)}
          />
        ))}
      </div>
      {sorted.map(({ kind, bytes }, at) => (
        <button
          key={kind}
          className="button quiet small"
          data-rank={at}
          aria-label={message('overview.only-kind', { kind: message(`kind.${kind}`), bytes })}
          aria-pressed={kind === chosen}
          onClick={() => toggle(kind)}
        >
          {message(`kind.${kind}`)} {formatBytes(bytes)}
        </button>
      ))}
    </div>
  );
}
