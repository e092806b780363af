import { packageBuild } from '../../tsup.package.js';

export default packageBuild({
  index: 'src/index.ts',
  internal: 'src/internal.ts',
  'slab-thread': 'src/threads/serve-slabs.ts',
});
