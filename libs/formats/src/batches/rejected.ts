/** Why a row goes to the errors table. */
export class Rejected {
  /**
   * @param reason A few words, the same for every row of this kind. The summary counts by it.
   * @param message The whole story, for the errors table.
   */
  constructor(
    readonly reason: string,
    readonly message: string,
  ) {}
}

/** A row of an errors table. */
export interface ErrorRow {
  error: string;
  line: string;
  file: string;
  line_number: number;
}
