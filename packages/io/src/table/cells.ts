// What the text of one cell may be.

export type Decimal = '.' | ',';
export type CellKind = 'value' | 'missing' | 'text';

const EXPONENT = String.raw`(?:[eEdD][+-]?\d+)?`;
const numberPattern = (point: string, group: string): RegExp =>
  new RegExp(
    String.raw`^[+-]?(?:\d+(?:${point}\d*)?|${point}\d+|[1-9]\d{0,2}(?:[${group} '’]\d{3})+(?:${point}\d*)?)${EXPONENT}$`,
  );
const numberPatterns = { '.': numberPattern('\\.', ','), ',': numberPattern(',(?=\\d)', '.') };

export const PLAIN_NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;
export const SPREADSHEET_ERROR = /^#(?:N\/A|NV|[\p{L}/0]+[!?])/u;
const MISSING = /^(?:|[+-]?(?:nan|inf|infinity|∞)|n\/?a|nat|null|none|missing|masked|indef|\\nodata|[-–—.…?*]+)$/i;

const CLOCK = String.raw`(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?(?:Z|UTC|([+-])(\d\d)(?::?(\d\d))?)?`;
export const TIME_OF_DAY = new RegExp(`^${CLOCK}$`);
export const ISO_DAY = /^\d{4}[-/]\d\d[-/]\d\d$/;
const ISO_DATE = new RegExp(String.raw`^(\d{4})[-/](\d\d)[-/](\d\d)(?:[T ]${CLOCK})?$`);
/** A date whose day and month could be either way round. */
export const LOCAL_DATE = /^\d\d?([-/.])\d\d?\1(?:\d\d|\d{4})(?: .*)?$/;

const MJD_OF_1970 = 40587;

/** Spells signs, digits and spaces as ASCII does. */
export function tidy(cell: string): string {
  return cell
    .replace(/[\uff0b-\uff19]/g, (wide) => wide.normalize('NFKC'))
    .replace(/[−–](?=[\d.,])/g, '-')
    .replace(/[\u00a0\u2009\u202f]/g, ' ');
}

export function isMissing(cell: string): boolean {
  // Most cells end in a digit, and no word for a missing value does.
  const last = cell.charCodeAt(cell.length - 1);
  if (last >= 48 && last <= 57) return false;
  return MISSING.test(cell) || SPREADSHEET_ERROR.test(cell);
}

export function isNumber(cell: string, decimal: Decimal): boolean {
  return numberPatterns[decimal].test(cell);
}

export function isDate(cell: string): boolean {
  return ISO_DATE.test(cell);
}

export function kindOf(text: string = ''): CellKind {
  if (PLAIN_NUMBER.test(text)) return 'value';
  if (isMissing(text)) return 'missing';
  const cell = tidy(text);
  return isNumber(cell, '.') || isNumber(cell, ',') || isDate(cell) || LOCAL_DATE.test(cell) ? 'value' : 'text';
}

/** The value of a cell that `isNumber` with this decimal mark. */
export function parseNumber(cell: string, decimal: Decimal): number {
  const ungrouped = cell.replace(decimal === '.' ? /[, '’]/g : /[. '’]/g, '');
  return Number(ungrouped.replace(',', '.').replace(/d/i, 'e'));
}

/** An ISO date as a Modified Julian Date, or NaN if there is no such date. Without a zone it is UTC. */
export function parseDate(cell: string): number {
  const parts = ISO_DATE.exec(cell);
  if (!parts) return NaN;
  const [year, month, day, hour, minute, second, , zoneHours, zoneMinutes] = parts
    .slice(1)
    .map((part = '0') => Number(part.replace(',', '.')));
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  if (date.getUTCMonth() !== month - 1 || hour > 24 || minute > 59 || second >= 61) return NaN;
  const zone = (parts[7] === '-' ? -1 : 1) * (60 * zoneHours + zoneMinutes);
  return date.getTime() / 864e5 + MJD_OF_1970 + (60 * (60 * hour + minute - zone) + second) / 86400;
}
