/** What the engine may call. `electron/engine/system/kernels.ts` repeats the signatures. */
export { correlate, largestDifference, refineStep, steepestPixels } from './align';
export { cosineTransform, describeBlobs } from './blobs';
export { strayPixels } from './changes';
export { detailOf, slopeOf, soften } from './filters';
export { huffmanTable } from './huffman';
export { addMeans } from './jpeg-means';
export { decodeScan, newComponent } from './jpeg-pixels';
export { leastSquares } from './least-squares';
export { allocate, mark, release } from './memory';
export { flatPlane } from './plane';
export { halve, render, resize } from './resample';
export { averageRgb, convertColours, mixBands, rgbOf, warpRgb } from './rgb';
export { predictTones, toneTerms } from './tones';
