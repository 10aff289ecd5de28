import { Unfit } from '../../plan.js';

export class DeviceRule {
  constructor(..._args: unknown[]) {}
  prepare(_context: unknown): void {
    throw new Unfit('rules have no emitter.');
  }
  takeTurns(): void {}
  async settle(): Promise<void> {}
}
