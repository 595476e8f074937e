export function memoize<Value>(work: (key: string) => Value): (key: string) => Value {
  const known = new Map<string, Value>();
  return (key) => {
    if (!known.has(key)) known.set(key, work(key));
    return known.get(key) as Value;
  };
}

/** The lists of two or more files that share a key. */
export function sharing<Key>(files: Iterable<number>, keyOf: (file: number) => Key): number[][] {
  const lists = new Map<Key, number[]>();
  for (const file of files) {
    const key = keyOf(file);
    if (!lists.get(key)?.push(file)) lists.set(key, [file]);
  }
  return [...lists.values()].filter((list) => list.length > 1);
}
