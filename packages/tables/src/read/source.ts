import { z } from 'zod';

/** How a file was understood, for a preview to show. */
export const sourceSchema = z.object({
  format: z.string(),
  encoding: z.string().optional(),
  sheet: z.string().optional(),
  headerRow: z.number().optional(),
  columns: z.array(
    z.object({
      header: z.string(),
      field: z.string().nullable(),
      inDoubt: z
        .boolean()
        .optional()
        .describe('The file is not read until `map` settles this column'),
    }),
  ),
});

export type Source = z.infer<typeof sourceSchema>;
