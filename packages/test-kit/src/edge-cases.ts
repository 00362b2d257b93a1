const ID = 'ffffffff-ffff-4fff-bfff-ffffffffffff';

/** Text that tends to pass validation and then break the code behind it. */
export const EDGE_CASE_TEXTS = [
  ...['', ' ', 'Sample', 'sample', 'a\nb', "O'Neil\\", '%_\\', '"&|!(:*', '<b>', '=1+1', '$1?'],
  ...['__proto__', 'constructor', '\u202e', '\ufdfa'.repeat(60), '😀'.repeat(45), 'x'.repeat(999)],
  ...['0', '-1', '1e99', '9'.repeat(18), '9'.repeat(30), 'true', 'null', '{}', '123456'],
  ...['0000-01-01', '0001-01-01', '1970-01-01', '2000-01-01', '2026-02-30', '2026-03-02'],
  ...['2026-03-29', '2099-12-31', '9999-12-31', '0000-01', '2026-02', '2026-13', '9999-12'],
  ...['00:00', '23:59', '24:00', '22:00-06:00', '2026-03-29T02:30', '2026-03-02T09:00:00Z'],
  ...['0000-01-01T00:00', '9999-12-31T23:59:59-23:59', 'UTC', 'Pacific/Kiritimati', '+25:00'],
  ...['ada@example.com', '+4930123456', '::/0', '192.0.2.0/33', 'example.com', 'urn:sample'],
  ...[ID, ID.toUpperCase(), `99999999999999_${ID}`, `0_${ID}`],
];

export const EDGE_CASE_NUMBERS = [0, 1, -1, 5, 60, 0.5, 2026, 2 ** 31, -(2 ** 31) - 1, 2 ** 53 - 1];

/** What no schema of text or numbers should let through. */
export const INVALID_VALUES: unknown[] = [
  ...[null, true, 1e308, [], [[]], [null], {}, { length: 1e9 }, { toString: 1 }],
  ...['a\0b', '\ud800', 'x'.repeat(3000), JSON.parse('{"__proto__":{"roles":["admin"]}}')],
];
