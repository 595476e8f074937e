import { expect, test, vi } from 'vitest';
import { judge } from '../../../electron/engine/formats/integrity/integrity.ts';
import { bufferReader } from '../../../electron/engine/formats/reader.ts';
import { jpeg } from '../../support/pictures.ts';

test('where WebAssembly gets no memory, a JPEG is still judged by its own bytes', async () => {
  const whole = await jpeg(1, 600, 400);
  const start = vi.spyOn(WebAssembly, 'Instance').mockImplementation(function () {
    throw new RangeError('WebAssembly.Instance(): Out of memory');
  });
  const short = Buffer.concat([whole.subarray(0, -2000), whole.subarray(-2)]);
  const findings = [whole, short].map((bytes) => judge(bufferReader(bytes), 'a.jpg', []).finding?.damage);
  expect(start).toHaveBeenCalled();
  start.mockRestore();
  expect(findings).toEqual([undefined, 'corrupt']);
});
