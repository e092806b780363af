import { readTouchstone, type ByteSource, type Touchstone } from '@offgrid/io';

/** Reads a file whose name says that it is Touchstone. The name of a version 1 file also counts its ports. */
export function readNamedTouchstone(path: string, file: Uint8Array | ByteSource): Touchstone | undefined {
  const [extension, ports] = /\.(?:[sgyzh](\d+)p|ts)$/i.exec(path) ?? [];
  return extension ? readTouchstone(file, { ports: Number(ports) || undefined }) : undefined;
}
