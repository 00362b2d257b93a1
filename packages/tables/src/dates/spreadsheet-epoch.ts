/** A spreadsheet counts days from here. */
export const SPREADSHEET_EPOCH = Date.UTC(1899, 11, 30);
