/** Light or dark: as the system is, until the reader chooses. */
export class Theme {
  private readonly system = matchMedia('(prefers-color-scheme: dark)');
  private chosen: boolean | undefined;

  constructor(
    private readonly root: HTMLElement,
    signal: AbortSignal,
    private readonly changed: () => void,
  ) {
    root.dataset.dark = String(this.isDark);
    this.system.addEventListener('change', () => this.apply(), { signal });
  }

  get isDark(): boolean {
    return this.chosen ?? this.system.matches;
  }

  color(name: keyof typeof COLORS): string {
    return COLORS[name][Number(this.isDark)];
  }

  toggle(): void {
    this.chosen = !this.isDark;
    this.apply();
  }

  private apply(): void {
    this.root.dataset.dark = String(this.isDark);
    this.changed();
  }
}

/** Each in light, and in dark. */
export const COLORS = {
  page: ['#f6f7f9', '#14171c'],
  paper: ['#ffffff', '#1f242b'],
  ink: ['#1f242c', '#e8ebef'],
  faint: ['#5f6875', '#a0a9b6'],
  rule: ['#dfe3e8', '#353c46'],
  accent: ['#0068a3', '#56b4e9'],
  alarm: ['#b3261e', '#ffb0a8'],
} as const;
