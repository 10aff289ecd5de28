/** Some 32-bit words in a device's memory. */
export class Region {
  /** Where it starts, and how many words it has there. Both are 0 until it is first used. */
  offset = 0;
  room = 0;

  /** @param words how many it needs now. It keeps its values when that rises. */
  constructor(
    readonly purpose: string,
    readonly words: () => number,
  ) {}
}
