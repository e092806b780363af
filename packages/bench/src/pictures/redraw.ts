import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { linkPackages, manualPages, picturesOf } from '../../../../scripts/lib/manual.js';
import { root } from '../../../../scripts/lib/shell.js';
import { buildPackages } from '../../../../scripts/lib/workspace.js';
import { photographPlayground } from './photograph-playground.js';

const images = join(root, 'docs', 'images');

/** Draws everything in docs/images again: the playground in a browser, and the rest by the examples that they show. */
export async function redrawPictures(): Promise<void> {
  await buildPackages();
  const folder = mkdtempSync(join(tmpdir(), 'offgrid-pictures-'));
  try {
    linkPackages(folder);
    symlinkSync(join(root, 'packages', 'cli', 'bin', 'offgrid.js'), join(folder, 'offgrid'));
    await photographPlayground(join(folder, 'playground.png'));
    for (const { name, language, code } of manualPages().flatMap(picturesOf)) {
      console.error(`pictures: ${name}`);
      if (!existsSync(join(folder, name))) runExample(folder, language, code);
      copyFileSync(join(folder, name), join(images, name));
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function runExample(cwd: string, language: string, code: string): void {
  const env = { ...process.env, PATH: `${cwd}${delimiter}${process.env.PATH}` };
  const [program, ...flags] = language === 'js' ? [process.execPath, '--input-type=module', '-e'] : ['bash', '-ec'];
  execFileSync(program, [...flags, code], { cwd, env, stdio: ['ignore', 'ignore', 'inherit'] });
}
