import { z } from 'zod';

/** Options for what cannot be detected from the file itself. */
export const readOptions = z.object({
  encoding: z.string().max(40).optional().describe('Of a text file that is not Unicode'),
  sheet: z.string().max(100).optional().describe('The name of the sheet to read'),
  headerRow: z.coerce.number().int().min(1).max(200).optional(),
  map: z
    .union([z.string().transform((one) => [one]), z.array(z.string()).max(1000)])
    .optional()
    .describe('`Header=field` or `#3=field`, once for each column; `Header=` ignores a column'),
});

export type ReadOptions = z.output<typeof readOptions>;
