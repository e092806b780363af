import { fileURLToPath } from 'node:url';
import type { Options } from 'tsup';

/** How every package is built. Dependencies stay outside, so that `core-wasm` exists once in a program. */
export function packageBuild(entry: Options['entry']): Options {
  return {
    entry,
    format: 'esm',
    platform: 'neutral',
    target: 'es2022',
    external: [/^node:/],
    removeNodeProtocol: false,
    splitting: true,
    clean: true,
    silent: true,
    tsconfig: fileURLToPath(new URL('tsconfig.base.json', import.meta.url)),
    // tsup sets `baseUrl` for its declaration pass, which TypeScript 6 deprecates.
    dts: { compilerOptions: { ignoreDeprecations: '6.0' } },
  };
}
