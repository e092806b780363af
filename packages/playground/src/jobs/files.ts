import type { ByteSource } from '@offgrid/io';
import { badFile } from '@offgrid/io/internal';
import type { Files } from './job.js';

/** A table or a layout is read whole, and a page has little more than this to spare. */
export const LARGEST_FILE = 2 ** 29;

/** The name and bytes of the one file that a tab can take. */
export function readOnlyFile(files: Files<ByteSource>, what: string): { name: string; bytes: Uint8Array } {
  if (files.size > 1) throw badFile(`this tab takes one ${what} at a time, but was given ${files.size} files`);
  const [[name, source]] = files;
  if (source.size > LARGEST_FILE)
    throw badFile('the file is over 512 MB, too large for a page; use the offgrid command');
  return { name, bytes: source.read(0, source.size) };
}
