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

  /** @param share from 0 to 1; NaN if it is not known */
  update(steps: number, share: number, note: string): void {
    if (!this.stream.isTTY) return;
    const elapsed = (performance.now() - (this.start ??= performance.now())) / 1000;
    const filled = Math.round(share * WIDTH);
    const parts = Number.isFinite(share)
      ? [
          `${'█'.repeat(filled)}${'░'.repeat(WIDTH - filled)} ${Math.floor(100 * share)}%`,
          `step ${steps}`,
          note,
        ]
      : [`step ${steps}`, note];
    if (share > 0) parts.push(`${clock((elapsed * (1 - share)) / share)} left`);
    const line = parts.filter((part) => part !== '').join('  ');
    this.stream.write(CLEAR_LINE + line.slice(0, (this.stream.columns || 80) - 1));
  }

  clear(): void {
    if (this.start !== undefined) this.stream.write(CLEAR_LINE);
    this.start = undefined;
  }
}
