/** What the engine may call. `electron/engine/system/kernels.ts` repeats the signatures. */
export { correlate, largestDifference, refineStep, steepestPixels } from './align';
export { cosineTransform, describeBlobs } from './blobs';
export { strayPixels } from './changes';
export { detailOf, halve, render, slopeOf, soften } from './filters';
export { addMeans, huffmanTable } from './jpeg';
export { leastSquares } from './least-squares';
export { allocate, mark, release } from './memory';
export { flatPlane } from './plane';
export { averageRgb, mixBands, warpRgb } from './rgb';
export { predictTones, toneTerms } from './tones';
