import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { digest, userCache } from './cache.js';
import { toFortran77 } from './fortran.js';
import { SetupError, run } from './shell.js';

/**
 * Translates to C the LAPACK routines that our sources name but do not define, and all that those call.
 * @param {string} folder LAPACK's source
 * @param {import('./bindings.js').Source[]} sources ours
 * @returns {{ name: string, path: string, text: string }[]} a C file for each routine, in the user's cache
 */
export function translateLapack(folder, sources) {
  const ours = sources.map(({ text }) => text).join('\n');
  const defined = new Set(Array.from(ours.matchAll(/^\w[\w ]* (\w+)_\([^;{]*\) \{/gm), ([, name]) => name));
  const wanted = new Set(routinesIn(ours));
  const translated = [];
  for (const name of wanted) {
    const file = ['SRC', 'BLAS/SRC'].map((part) => join(folder, part, `${name}.f`)).find((path) => existsSync(path));
    // A name with no file of its own is a helper in its caller's file.
    if (defined.has(name) || !file) continue;
    const path = translate(name, toFortran77(readFileSync(file, 'latin1')));
    const text = readFileSync(path, 'utf8');
    for (const called of routinesIn(text)) wanted.add(called);
    translated.push({ name, path, text });
  }
  return translated;
}

/**
 * @param {string} code
 * @returns {string[]} the Fortran routines that C code declares or calls
 */
function routinesIn(code) {
  return Array.from(code.matchAll(/\b([a-z][a-z\d]+)_\(/g), ([, name]) => name);
}

/**
 * @param {string} name
 * @param {string} fortran
 * @returns {string} the path of the C file
 */
function translate(name, fortran) {
  const path = join(userCache, 'translated', `${name}-${digest(fortran).slice(0, 16)}.c`);
  if (existsSync(path)) return path;
  const code = run('f2c', ['-a', '-A', '-w'], { input: fortran, stdio: 'pipe' });
  if (!code.includes(`${name}_(`)) throw new SetupError(`f2c did not translate ${name}`);
  const partial = `${path}.${process.pid}`;
  mkdirSync(dirname(path), { recursive: true });
  // Even with -a, f2c makes EQUIVALENCE arrays static, and threads would share them.
  writeFileSync(partial, code.replace(/\bstatic (?=\w+ equiv_\d)/g, ''));
  renameSync(partial, path);
  return path;
}
