import { OffgridError } from '@offgrid/core-wasm';
import type { DataSet } from 'dicom-parser';
import { inflateSync } from 'fflate';
import { badFile } from '../bad-file.js';
import { hasMagic, type ByteSource } from '../bytes/byte-source.js';

export function isDicom(source: ByteSource): boolean {
  return hasMagic(source, 'DICM', 128);
}

/** The attributes that are read. */
const tags = {
  'Image Type': 'x00080008',
  Modality: 'x00080060',
  'Rotation Direction': 'x00181140',
  'Scan Arc': 'x00181143',
  'Angular Step': 'x00181144',
  'Center of Rotation Offset': 'x00181145',
  'Samples per Pixel': 'x00280002',
  'Number of Frames': 'x00280008',
  Rows: 'x00280010',
  Columns: 'x00280011',
  'Pixel Spacing': 'x00280030',
  'Corrected Image': 'x00280051',
  'Bits Allocated': 'x00280100',
  'Pixel Representation': 'x00280103',
  'Rescale Intercept': 'x00281052',
  'Rescale Slope': 'x00281053',
  'Energy Window Vector': 'x00540010',
  'Detector Vector': 'x00540020',
  'Detector Information Sequence': 'x00540022',
  'Rotation Vector': 'x00540050',
  'Rotation Information Sequence': 'x00540052',
  'Number of Frames in Rotation': 'x00540053',
  'Angular View Vector': 'x00540090',
  'Start Angle': 'x00540200',
  'Pixel Data': 'x7fe00010',
} as const;

export type Attribute = keyof typeof tags;

/** A data set or an item of a sequence, read by the attributes' names. */
export class Attributes {
  constructor(private readonly set: DataSet) {}

  text(name: Attribute): string | undefined {
    return (this.lengthOf(name) > 0 && this.set.string(tags[name])) || undefined;
  }

  /** Of an attribute that is stored as text. */
  number(name: Attribute, index: number = 0): number | undefined {
    const text = this.text(name)?.split('\\')[index];
    if (text === undefined) return undefined;
    if (Number.isFinite(Number(text))) return Number(text);
    throw badFile(`the attribute ${name} is not a number`);
  }

  /** Of an attribute that is stored as unsigned shorts. */
  shorts(name: Attribute): number[] {
    const length = Math.floor(this.lengthOf(name) / 2);
    return Array.from({ length }, (_, i) => this.set.uint16(tags[name], i) ?? 0);
  }

  items(name: Attribute): Attributes[] {
    const items = this.set.elements[tags[name]]?.items ?? [];
    return items.flatMap(({ dataSet }) => (dataSet ? [new Attributes(dataSet)] : []));
  }

  bytes(name: Attribute): Uint8Array | undefined {
    const element = this.set.elements[tags[name]];
    return element && this.set.byteArray.subarray(element.dataOffset, element.dataOffset + element.length);
  }

  /** The parser takes a length on trust until the value is read. */
  private lengthOf(name: Attribute): number {
    const { dataOffset = 0, length = 0 } = this.set.elements[tags[name]] ?? {};
    if (dataOffset + length <= this.set.byteArray.length) return length;
    throw badFile(`the attribute ${name} claims ${length} bytes, which run past the end of the file; copy it again`);
  }
}

/** The parser is loaded only when a DICOM file is read. */
export async function parseDicom(source: ByteSource): Promise<{ syntax: string; study: Attributes }> {
  if (!isDicom(source)) throw badFile('the file is not DICOM: it lacks "DICM" at byte 128');
  const { default: parser } = await import('dicom-parser');
  const bytes = source.read(0, source.size);
  const inflater = (whole: Uint8Array, start: number): Uint8Array => inflateSync(whole.subarray(start));
  try {
    // An inflated data set no longer holds the bytes of the file's header, so that is parsed apart.
    const syntax = parser.readPart10Header(bytes).string('x00020010') ?? '';
    return { syntax, study: new Attributes(parser.parseDicom(bytes, { inflater })) };
  } catch (cause) {
    throw cause instanceof OffgridError
      ? cause
      : badFile('the DICOM file is damaged or truncated; copy it again', cause);
  }
}
