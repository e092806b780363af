import { existsSync, readFileSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { vi } from 'vitest';
import { answerer } from '../src/jobs/answer.js';
import { folderWith, type Contents } from './folder-with.js';

export const sharedData = fileURLToPath(new URL('../../../../shared/data', import.meta.url));
export const hasSharedData = existsSync(sharedData);
export const shared = (name: string) => ({ [name]: readFileSync(join(sharedData, name)) });

/** Asks a job as the page's worker does. `run` gives its report, or throws the message that the page would show. */
export function opened(job, files: Contents = {}, reading = {}) {
  const source = { id: 1, files: new Map(Object.entries(files)), reading };
  const replies = [];
  const answer = answerer(
    (reply) => replies.push(reply),
    (contents) => {
      const bytes = Buffer.from(contents);
      return { size: bytes.length, read: (offset, length) => bytes.subarray(offset, offset + length) };
    },
  );
  const run = async (settings = {}) => {
    await answer(job, { source, settings });
    const last = replies.at(-1);
    if (last.is === 'failed') throw new Error(last.message);
    return { ...last.report.result, ...last.report };
  };
  return { run, replies };
}

/** Runs the code that a tab shows, beside these files. Gives the one file that it writes, and the named variables. */
export async function runCode(code: string, files: Contents = {}, variables: string[] = []) {
  const [folder, before] = [folderWith({ ...files, 'code.js': `${code}\nexport { ${variables} };` }), process.cwd()];
  const table = vi.spyOn(console, 'table').mockImplementation(() => {});
  try {
    const given = readdirSync(folder);
    process.chdir(folder);
    const values = await import(join(folder, 'code.js'));
    const [name] = readdirSync(folder).filter((file) => !given.includes(file));
    return { ...values, name, written: readFileSync(name) };
  } finally {
    process.chdir(before);
    table.mockRestore();
    rmSync(folder, { recursive: true });
  }
}
