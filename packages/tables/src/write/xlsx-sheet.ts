import { DAY } from '@muster/service-kit/time';
import { SPREADSHEET_EPOCH } from '../dates/spreadsheet-epoch.ts';
import type { Cell, Column } from './table.ts';
import { escapeText, MAIN_NAMESPACE, PROLOGUE, styles } from './xlsx-parts.ts';

interface SheetMarkup {
  start: string;
  row: (cells: Cell[], rowNumber: number) => string;
  end: string;
}

function columnLetters(index: number): string {
  const last = String.fromCharCode(65 + (index % 26));
  return index < 26 ? last : columnLetters(Math.floor(index / 26) - 1) + last;
}

const textCell = (at: string, text: string, style: number): string =>
  `<c r="${at}" s="${style}" t="inlineStr"><is><t xml:space="preserve">${escapeText(text)}</t></is></c>`;

const numberCell = (at: string, value: number, style: number): string =>
  `<c r="${at}" s="${style}"><v>${value}</v></c>`;

function cellMarkup<Row>(at: string, cell: Cell, { decimals, date }: Column<Row>): string {
  if (cell === null || cell === undefined || cell === '') return '';
  if (typeof cell === 'boolean') return `<c r="${at}" t="b"><v>${Number(cell)}</v></c>`;
  if (typeof cell === 'number') {
    return numberCell(
      at,
      cell,
      decimals === undefined ? styles.general : styles.decimals(decimals),
    );
  }
  const days =
    date && /^\d{4}-\d\d-\d\d$/.test(cell) && (Date.parse(cell) - SPREADSHEET_EPOCH) / DAY;
  return days ? numberCell(at, days, styles.date) : textCell(at, cell, styles.text);
}

export function sheetMarkup<Row>(columns: readonly Column<Row>[]): SheetMarkup {
  const letters = columns.map((_, index) => columnLetters(index));
  const widths = columns.map(
    ({ header, width = Math.max(12, header.length + 3) }, index) =>
      `<col min="${index + 1}" max="${index + 1}" width="${width}" customWidth="1"/>`,
  );
  const headers = columns.map(({ header }, index) =>
    textCell(`${letters[index]}1`, header, styles.header),
  );
  return {
    start: [
      `${PROLOGUE}<worksheet xmlns="${MAIN_NAMESPACE}">`,
      '<sheetViews><sheetView workbookViewId="0">',
      '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>',
      '</sheetView></sheetViews>',
      `<cols>${widths.join('')}</cols>`,
      `<sheetData><row r="1">${headers.join('')}</row>`,
    ].join(''),
    row(cells, rowNumber) {
      const markup = columns.map((column, index) =>
        cellMarkup(`${letters[index]}${rowNumber}`, cells[index], column),
      );
      return `<row r="${rowNumber}">${markup.join('')}</row>`;
    },
    end: '</sheetData></worksheet>',
  };
}
