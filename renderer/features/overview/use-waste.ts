import { useEffect, useRef, useState } from 'react';
import type { WasteMap } from '../../../shared/folders.ts';
import type { ScanOverview } from '../../../shared/review.ts';
import { bridge } from '../../ui/bridge.ts';
import { messageOf } from '../../ui/notify.ts';

/** A run of markings asks once, and after the list of groups has had its answer. */
const DEBOUNCE_MS = 400;
/** Adding up more than these would take the processor from the list while that is first drawn. */
const MANY_GROUPS = 10_000;

/** A map of one tile says nothing, so it goes down to where the copies part ways. */
async function loadWaste(scanId: number, folder: string | null, descends: boolean): Promise<WasteMap> {
  const map = await bridge.request('get-waste', { scanId, folder });
  const [only, another] = map.parts;
  const goesOn = only?.hasFolders && !another && only.path !== null && only.path !== folder;
  return goesOn && descends ? loadWaste(scanId, only.path, true) : map;
}

interface Waste {
  /** Null until it has come. The old one stays up until the next has. */
  map: WasteMap | null;
  /** The folder that was asked for. */
  of: string | null;
  problem: string | null;
}

export function useWaste(
  overview: ScanOverview,
  folder: string | null,
  descends = true,
): Waste & { retry: () => void } {
  const [waste, setWaste] = useState<Waste>({ map: null, of: null, problem: null });
  const [tries, setTries] = useState(0);
  const lastOverview = useRef(overview.scan.summary.groups > MANY_GROUPS ? null : overview);

  useEffect(() => {
    let wanted = true;
    const load = (): void => {
      loadWaste(overview.scan.id, folder, descends).then(
        (map) => wanted && setWaste({ map, of: folder, problem: null }),
        (error: unknown) => wanted && setWaste({ map: null, of: folder, problem: messageOf(error) }),
      );
    };
    const timer = setTimeout(load, lastOverview.current === overview ? 0 : DEBOUNCE_MS);
    lastOverview.current = overview;
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [overview, folder, descends, tries]);

  return { ...waste, retry: () => setTries((count) => count + 1) };
}
