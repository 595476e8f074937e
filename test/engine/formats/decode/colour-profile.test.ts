import sharp from 'sharp';
import { expect, test } from 'vitest';
import { readColourProfile } from '../../../../electron/engine/formats/decode/colour-profile.ts';
import { picture } from '../../../support/pictures.ts';

const srgb = async () =>
  (await sharp(await picture(1, 16, 16).withIccProfile('srgb').jpeg().toBuffer()).metadata()).icc;

/** sRGB's profile, with these 16-bit numbers as the curve of its red. */
async function withRedCurve(...entries: number[]) {
  const profile = Buffer.from(await srgb());
  profile.writeUInt32BE(profile.length, profile.indexOf('rTRC') + 4);
  const numbers = Buffer.from(Uint16Array.of(0, 0, 0, entries.length, ...entries).buffer).swap16();
  return Buffer.concat([profile, Buffer.from('curv'), numbers]);
}

test("sRGB's own primaries change nothing", async () => {
  const identity = [1, 0, 0, 0, 1, 0, 0, 0, 1];
  expect(readColourProfile(await srgb()).toSrgb).toEqual(identity.map((value) => expect.closeTo(value, 2)));
});

test.each([
  ['a straight line', [], 0.2],
  ["a power, as Adobe RGB's", [563], 0.2 ** (563 / 256)],
  ['a table', [0, 13107, 65535], 0.08],
])('a curve may be %s', async (_, entries, light) => {
  expect(readColourProfile(await withRedCurve(...entries)).curves[51]).toBeCloseTo(light, 5);
});

test('a profile that is cut off, or is not of RGB, is none', async () => {
  const cmyk = Buffer.from(await srgb());
  cmyk.write('CMYK', 16);
  const cut = (await withRedCurve(0, 13107, 65535)).subarray(0, -2);
  expect([cmyk, cut, Buffer.alloc(0)].map(readColourProfile)).toEqual([undefined, undefined, undefined]);
});
