import { existsSync, mkdirSync, readFileSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './shell.js';

/** @returns {string[]} every page of the manual, from the checkout's top folder */
export function manualPages() {
  const docs = readdirSync(join(root, 'docs')).filter((file) => file.endsWith('.md'));
  const readmes = readdirSync(join(root, 'packages')).map((name) => `packages/${name}/README.md`);
  return ['README.md', ...docs.map((file) => `docs/${file}`), ...readmes].filter((page) =>
    existsSync(join(root, page)),
  );
}

/**
 * A page's fenced blocks in one language.
 * @param {string} page
 * @param {string} language
 * @returns {{ line: number, code: string }[]}
 */
export function blocksOf(page, language) {
  const text = readFileSync(join(root, page), 'utf8');
  return [...text.matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, 'gms'))].map(({ 1: code, index }) => ({
    line: text.slice(0, index).split('\n').length,
    code,
  }));
}

/**
 * Lets programs in a folder import the built packages, as if they were installed there.
 * @param {string} folder
 * @returns {void}
 */
export function linkPackages(folder) {
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(join(root, 'packages'), join(folder, 'node_modules', '@offgrid'));
  symlinkSync(join(root, 'node_modules', 'h5wasm-plugins'), join(folder, 'node_modules', 'h5wasm-plugins'));
}

/**
 * What a link calls a heading.
 * @param {string} title
 * @returns {string}
 */
export function anchorOf(title) {
  return title
    .toLowerCase()
    .replace(/[^\p{L}\p{N} _-]/gu, '')
    .replaceAll(' ', '-');
}

/**
 * The pictures of a page that lie in docs/images, each with the last example above it, which must write it.
 * @param {string} page
 * @returns {{ name: string, language: string, code: string }[]}
 */
export function picturesOf(page) {
  const text = readFileSync(join(root, page), 'utf8');
  const examples = ['js', 'sh'].flatMap((language) =>
    blocksOf(page, language).map((block) => ({ ...block, language })),
  );
  examples.sort((a, b) => b.line - a.line);
  return [...text.matchAll(/!\[[^\]]*\]\(images\/([^)]+)\)/g)].map(({ 1: name, index }) => {
    const line = text.slice(0, index).split('\n').length;
    const example = examples.find((each) => each.line < line);
    if (!example) throw new Error(`no example in ${page} comes before ${name}`);
    return { name, language: example.language, code: example.code };
  });
}
