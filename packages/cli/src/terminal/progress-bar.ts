const WIDTH = 24;
const CLEAR_LINE = '\r\u001B[K';

function clock(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** One line that rewrites itself. It writes nothing unless the stream is a terminal. */
export class ProgressBar {
  private start: number | undefined;

  constructor(private readonly stream: NodeJS.WriteStream) {}

  /**
   * @param share from 0 to 1; NaN if it is not known
   * @param earlier the share that was done before this bar began
   */
  update(place: string, share: number, note: string, earlier = 0): void {
    if (!this.stream.isTTY) return;
    const elapsed = (performance.now() - (this.start ??= performance.now())) / 1000;
    const filled = Math.round(share * WIDTH);
    const parts = Number.isFinite(share)
      ? [`${'█'.repeat(filled)}${'░'.repeat(WIDTH - filled)} ${Math.floor(100 * share)}%`, place, note]
      : [place, note];
    if (share > earlier) parts.push(`${clock((elapsed * (1 - share)) / (share - earlier))} left`);
    const line = parts.filter((part) => part !== '').join('  ');
    this.stream.write(CLEAR_LINE + line.slice(0, (this.stream.columns || 80) - 1));
  }

  clear(): void {
    if (this.start !== undefined) this.stream.write(CLEAR_LINE);
    this.start = undefined;
  }
}
