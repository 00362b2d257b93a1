interface DriverError {
  code?: unknown;
  meta?: { driverAdapterError?: { cause?: { originalCode?: unknown } } };
  cause?: { originalCode?: unknown };
}

/** PostgreSQL's five-character error code, whether `pg` or Prisma raised the error. */
export function sqlState(error: unknown): string | undefined {
  const { code, meta, cause } = (error ?? {}) as DriverError;
  const state = meta?.driverAdapterError?.cause?.originalCode ?? cause?.originalCode ?? code;
  return typeof state === 'string' ? state : undefined;
}

export function isUniqueViolation(error: unknown): boolean {
  return sqlState(error) === '23505';
}

export function isForeignKeyViolation(error: unknown): boolean {
  return sqlState(error) === '23503';
}
