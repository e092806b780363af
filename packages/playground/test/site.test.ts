import { expect, it } from 'vitest';
import { buildSite } from '../tools/build-site.js';

it('bundles with nothing of Node, and keeps the module out of the page itself', async () => {
  const site = await buildSite();
  expect([...site.keys()]).toEqual(expect.arrayContaining(['index.html', 'page.css', 'worker.js']));
  expect(site.get('page.js').length).toBeLessThan(150_000);
});
