import type { Table } from '@offgrid/io';
import { badFile, describeColumn } from '@offgrid/io/internal';
import type { Report } from '../frame/command.js';
import { counted } from '../frame/format.js';

export function tableInfo({ columns, rowCount }: Table): Report {
  if (columns.every(({ holds }) => holds === 'text')) throw badFile('the table has no column of numbers');
  return {
    json: { kind: 'table', format: 'text', rows: rowCount, columns },
    lines: [
      `table: ${counted(rowCount, 'row')} of ${counted(columns.length, 'column')}`,
      ...columns.map((column) => `${describeColumn(column)}: ${column.holds}${column.unit && `, in ${column.unit}`}`),
    ],
  };
}
