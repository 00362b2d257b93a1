export { cleanText, isGarbled, isLegible } from './clean.ts';
export { decodeText } from './decode.ts';
export { FileError, quote } from './file-error.ts';
export { headerKey, type Layout, type UnreadColumn } from './header.ts';
export { checkFileSize, MAX_FILE_BYTES } from './limits.ts';
export { readOptions, type ReadOptions } from './options.ts';
export { readTable, type Table, type TableRecord } from './read-table.ts';
export { sourceSchema, type Source } from './source.ts';
