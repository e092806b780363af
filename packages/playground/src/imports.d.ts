/** A module's own text. */
declare module '*?raw' {
  const text: string;
  export default text;
}

/** An HDF5 plugin's bytes. */
declare module '*.so' {
  const bytes: Uint8Array;
  export default bytes;
}
