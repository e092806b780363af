#!/usr/bin/env node
import { existsSync } from 'node:fs';

const built = new URL('../dist/cli.js', import.meta.url);
if (existsSync(built)) {
  const { main } = await import(built.href);
  process.exitCode = await main(process.argv.slice(2));
} else {
  console.error(
    'offgrid: not built, as happens with --ignore-scripts; install it again without that flag, or run `npm run build` in a clone',
  );
  process.exitCode = 1;
}
