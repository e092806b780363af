/** More than any scan has views. A folder beyond it was dropped by mistake. */
const MOST_FILES = 50_000;

/** Every file of a drop by its path, with those in folders. It must be called during the event. */
export async function droppedFiles({ items }: DataTransfer): Promise<Map<string, Blob>> {
  const dropped = [...items].map((item) => ({ entry: item.webkitGetAsEntry(), file: item.getAsFile() }));
  const files = new Map<string, Blob>();
  for (const { entry, file } of dropped) {
    if (entry?.isDirectory) await gather(entry, files);
    else if (file) files.set(file.name, file);
  }
  return files;
}

async function gather(entry: FileSystemEntry, files: Map<string, Blob>): Promise<void> {
  if (files.size >= MOST_FILES) throw new Error(`the folder holds over ${MOST_FILES} files; drop one scan`);
  if (entry.isFile) {
    const file = await new Promise<File>((...settle) => (entry as FileSystemFileEntry).file(...settle));
    return void files.set(entry.fullPath.slice(1), file);
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  // A reader gives a folder's entries in batches.
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((...settle) => reader.readEntries(...settle));
    if (batch.length === 0) return;
    for (const child of batch) if (!child.name.startsWith('.')) await gather(child, files);
  }
}
