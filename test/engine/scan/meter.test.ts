import { expect, test } from 'vitest';
import { createControl } from '../../../electron/engine/base/control.ts';
import { createMeter } from '../../../electron/engine/system/job.ts';

test('rate and time left follow the bytes read, and a pause does not count', () => {
  const control = createControl();
  let now = 0;
  const meter = createMeter(control, () => now);
  meter.begin('full-hash', { files: 2, bytes: 1000 });
  now = 2000;
  control.countRead(200);
  expect(meter.read()).toMatchObject({ bytes: 200, bytesPerSecond: 100, secondsLeft: 8 });
  control.pause(true);
  now = 5000;
  expect(meter.read()).toMatchObject({ paused: true, secondsLeft: null });
  control.pause(false);
  now = 6000;
  control.countRead(400);
  expect(meter.read()).toMatchObject({ bytesPerSecond: 400, secondsLeft: 1 });
});

test('bytes that are listed, or need no reading, are progress but no speed', () => {
  const control = createControl();
  let now = 0;
  const meter = createMeter(control, () => now);
  meter.advance(3, 900);
  now = 1000;
  expect(meter.read()).toMatchObject({ stage: 'walk', bytes: 900, bytesPerSecond: 0 });
  meter.begin('side-by-side', { files: 3, bytes: 900 });
  control.countRead(100);
  meter.advance(1, 200);
  now = 2000;
  expect(meter.read()).toMatchObject({ bytes: 300, bytesPerSecond: 100, secondsLeft: 2 });
});
