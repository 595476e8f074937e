import fc from 'fast-check';

/** Copies of a file with up to four bytes changed, often to 0 or 255. The first two, its signature, stay. */
export function mutationsOf(whole: Buffer) {
  const change = fc.tuple(
    fc.integer({ min: 2, max: whole.length - 1 }),
    fc.oneof(fc.nat(255), fc.constantFrom(0, 255)),
  );
  return fc.array(change, { minLength: 1, maxLength: 4 }).map((changes) => {
    const bytes = Buffer.from(whole);
    for (const [at, byte] of changes) bytes[at] = byte;
    return bytes;
  });
}
