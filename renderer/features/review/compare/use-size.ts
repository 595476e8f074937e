import { useCallback, useState } from 'react';
import type { Size } from './zoom.ts';

export type Measure = (element: HTMLElement | null) => (() => void) | undefined;

/** The size of the elements that are given the ref, which are all of one size. */
export function useSize(): [Size, Measure] {
  const [size, setSize] = useState<Size>({ width: 1, height: 1 });
  const measure = useCallback<Measure>((element) => {
    if (!element) return undefined;
    const observer = new ResizeObserver(() =>
      setSize({ width: element.clientWidth || 1, height: element.clientHeight || 1 }),
    );
    observer.observe(element);
    return () => observer.disconnect();
  }, []);
  return [size, measure];
}
