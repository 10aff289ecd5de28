/** Prints a probe's line of JSON. */
export function report(seconds: number, more: Record<string, number> = {}): void {
  console.log(JSON.stringify({ seconds, peakMB: process.resourceUsage().maxRSS / 1024, ...more }));
}

/** The seconds that a call takes. */
export function timed(run: () => void): number {
  const start = performance.now();
  run();
  return (performance.now() - start) / 1000;
}

/** CPU time, which other processes disturb less than they do the clock. */
export function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}
