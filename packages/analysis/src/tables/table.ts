/** Null is a missing value. */
export type TableCell = number | string | boolean | null;

/** A table whose rows are made as they are read. */
export interface TableRows {
  readonly columns: readonly string[];
  readonly rows: Iterable<readonly TableCell[]>;
}
