const LONGEST_PAUSE = 64;

/**
 * Spins on a word, which is quicker than sleeping while each thread has a core. On a busy machine it only keeps the
 * awaited thread from running, so each spin in vain doubles the number of waits that then go without one.
 */
export class Spinner {
  private pause = 0;
  private skips = 0;

  /** Whether the word changed from `value` within `spins` looks. */
  sawChange(words: Int32Array, index: number, value: number, spins: number): boolean {
    if (Atomics.load(words, index) !== value) return true;
    if (this.skips > 0) {
      this.skips--;
      return false;
    }
    for (let left = spins; left > 0; left--) {
      if (Atomics.load(words, index) !== value) {
        this.pause = 0;
        return true;
      }
    }
    this.skips = this.pause;
    this.pause = Math.min(2 * this.pause + 1, LONGEST_PAUSE);
    return false;
  }
}
