/**
 * The engine turns off most of sharp's loaders, for its whole process. Under Wine one process runs many test files, and
 * a later one may need them to draw its pictures.
 */
import { beforeAll } from 'vitest';

if (process.env.TWINSIFT_WINE)
  beforeAll(async () => void (await import('sharp')).default.unblock({ operation: ['VipsForeignLoad'] }));
