import { describe, expect, it } from 'vitest';
import { syntaxes, writeNm, type NmStudy } from '../../test/write-dicom.js';
import { readDicomNm } from '../index.js';

const study: NmStudy = {
  ...{ rows: 2, columns: 4, views: 3, step: 30, direction: 'CW', starts: [0, 270], windows: 2 },
  count: (window, head, view, row, column) => 10000 * window + 1000 * head + 100 * view + 10 * row + column,
};
const degreesOf = (angles: Float64Array) => Array.from(angles, (angle) => Math.round((angle * 180) / Math.PI));
const refusal = (message: RegExp) => ({ code: 'bad-file', message: expect.stringMatching(message) });

describe('readDicomNm', () => {
  it.each(Object.entries(syntaxes))('reads two heads and their geometry when the file is %s', async (_, syntax) => {
    const { sinograms, angles, ...rest } = await readDicomNm(writeNm({ ...study, syntax }), { energyWindow: 2 });
    expect(sinograms.shape).toEqual([2, 6, 4]);
    expect(sinograms.data[(1 * 6 + 5) * 4 + 3]).toBe(11213);
    expect(degreesOf(angles)).toEqual([180, 150, 120, 90, 60, 30]);
    expect(rest).toMatchObject({ center: 1.5, pixelSize: 0.4, sliceSpacing: 0.5, heads: 2, assumptions: [] });
  });

  it('follows a camera that turns anticlockwise, and says which energy window it took', async () => {
    const { angles, sinograms, assumptions } = await readDicomNm(writeNm({ ...study, direction: 'CC', starts: [90] }));
    expect(degreesOf(angles)).toEqual([270, 300, 330]);
    expect(sinograms.data[1]).toBe(1);
    expect(assumptions).toEqual([expect.stringMatching(/first of the 2 energy windows/)]);
  });

  it('names what it cannot read', async () => {
    await expect(readDicomNm(writeNm({ ...study, type: 'RECON TOMO' }))).rejects.toMatchObject(refusal(/RECON TOMO/));
    await expect(readDicomNm(writeNm({ ...study, syntax: '1.2.840.10008.1.2.5' }))).rejects.toMatchObject(
      refusal(/compressed/),
    );
    await expect(readDicomNm(writeNm({ ...study, direction: '' }))).rejects.toMatchObject(
      refusal(/Rotation Direction/),
    );
    await expect(readDicomNm(writeNm(study), { energyWindow: 3 })).rejects.toThrow(/has only 2/);
  });

  it('refuses a file that is cut anywhere', async () => {
    const bytes = writeNm(study);
    for (let length = 0; length < bytes.length; length += 7) {
      await expect(readDicomNm(bytes.subarray(0, length))).rejects.toMatchObject({ code: 'bad-file' });
    }
  });
});
