import { writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { complex, encodeNpy } from '@offgrid/io';
import { expect, it } from 'vitest';
import { gdsii, rectangle } from '../../../io/test/write-gdsii.js';
import { writeExchange, writeNpy } from '../../test/scans.js';
import { offgrid, scratchFolder } from '../../test/support.js';

async function infoOf(bytes: Uint8Array | string) {
  const path = scratchFolder()('file');
  writeFileSync(path, bytes);
  return offgrid('info', path, '--json');
}

it('says what a scan holds', async () => {
  const { json } = await offgrid('info', await writeExchange(scratchFolder()('scan.h5')), '--json');
  expect(json).toMatchObject({ format: 'Data Exchange', shape: [90, 5, 64], compression: 'gzip', views: 90, flats: 1 });
  expect(json.angles).toEqual([0, expect.closeTo(178)]);
});

it('says how the flags would change the reading', async () => {
  const path = writeNpy(scratchFolder()('stack.npy'), new Array(210).fill(0), [5, 6, 7]);
  expect((await offgrid('info', path)).stdout).toMatch(/6 views of 5 × 7[^]*assumed the axes/);
  expect((await offgrid('info', path, '--layout', 'projections')).stdout).toMatch(/5 views of 6 × 7/);
});

it('describes a table, and an array that is no scan', async () => {
  const columns = [{ name: 'time', unit: 'd' }, { name: 'flux' }];
  expect((await infoOf('time (d),flux\n1,2\n3,4\n')).json).toMatchObject({ kind: 'table', rows: 2, columns });
  expect((await infoOf(encodeNpy(complex([1, 2])))).json).toMatchObject({
    kind: 'array',
    shape: [2],
    type: 'complex128',
  });
});

it('describes a Touchstone file', async () => {
  const path = scratchFolder()('load.s1p');
  writeFileSync(path, '# MHz S RI R 75\n1 0.5 0\n2 0.4 0.1\n');
  expect((await offgrid('info', path, '--json')).json).toMatchObject({ ports: 1, band: [1e6, 2e6], reference: [75] });
});

it('describes a gzipped layout, as mask reads one', async () => {
  const path = scratchFolder()('chip.gds.gz');
  writeFileSync(path, gzipSync(gdsii({ top: [rectangle(0, 0, 1000, 2000)] })));
  expect((await offgrid('info', path, '--json')).json).toMatchObject({ kind: 'layout', topCells: ['top'] });
});

it('refuses a file that is none of those', async () => {
  for (const bytes of ['Dear reader,\nhello.\n', new Uint8Array(100), '']) {
    expect(await infoOf(bytes)).toMatchObject({ status: 1, json: { error: { code: 'bad-file' } } });
  }
});
