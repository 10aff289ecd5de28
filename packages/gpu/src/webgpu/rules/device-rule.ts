import type { Context } from '@morula/ecs-core';
import type { Analyzed, TurnsDescription } from '@morula/ecs-core/internal';
import { leniently } from '../../parts.js';
import { Unfit } from '../../plan.js';
import { Shader } from '../shader/shader.js';
import type { Launch, Workspace } from '../workspace.js';
import { Lessons } from './lessons.js';
import { Statements } from './statements.js';
import { declarations } from './variables.js';
import { type Role, Writer } from './writer.js';

/** A rule or a formula as a kernel, with a thread for each turn. The kernel is written again when it no longer fits the inputs. */
export class DeviceRule {
  private analyzed: Analyzed | undefined;
  private analyzedAt = -1;
  private lessons = new Lessons();
  private written: { readonly writer: Writer; readonly launch: Launch } | undefined;

  constructor(
    private readonly work: Workspace,
    private readonly turns: TurnsDescription,
    private readonly role: Role,
  ) {}

  prepare(context: Context): void {
    const { engine, residence } = this.work;
    leniently(engine, () => {
      const anew = this.analyzedAt !== residence.epoch;
      this.turns.enter(context);
      if (anew) this.analyze();
      if (!this.written?.writer.uniforms.refresh(anew)) this.write();
      this.analyzedAt = residence.epoch;
    });
  }

  takeTurns(): void {
    const { writer, launch } = this.written!;
    if (this.turns.count() > 0) for (const step of [...writer.before, launch, ...writer.after]) step();
  }

  /** Carries out the deposits, births and deaths of the last turns. */
  async settle(): Promise<void> {
    const { deposits, lives } = this.written!.writer;
    await deposits.settle();
    await lives.settle();
  }

  private analyze(): void {
    const { turns } = this;
    const analyzed = turns.analyze();
    if (typeof analyzed === 'string') throw new Unfit(`it is not compiled, because ${analyzed}`);
    const { unruly, mainThread } = analyzed.program;
    if (unruly)
      throw new Unfit(
        `it runs code that only the CPU has${mainThread ? `, in \`${mainThread.text}\`` : ''}. Use only numbers, fields and functions that capture nothing.`,
      );
    if (Number.isNaN(turns.count()))
      throw new Unfit('the numbers of its sites have gaps. Number them from 0.');
    if (analyzed.program === this.analyzed?.program) return;
    this.analyzed = analyzed;
    this.lessons = new Lessons();
    this.drop();
  }

  /** Each pass assumes what the earlier ones learned, and the first that learns nothing new is right. */
  private write(): void {
    const { lessons } = this;
    do {
      this.drop();
      lessons.grew = false;
      lessons.pass++;
      const work = this.work.child();
      try {
        this.written = this.pass(work);
      } catch (error) {
        work.free();
        if (!(error instanceof Unfit && lessons.grew)) throw error;
      }
    } while (lessons.grew);
  }

  private pass(work: Workspace): DeviceRule['written'] {
    const { turns, role } = this;
    const { program, surroundings } = this.analyzed!;
    const { query } = turns;
    const count = (): number => turns.count();
    const s = new Shader(work);
    const writer = new Writer(s, this.analyzed!, this.lessons, role, query, count);
    new Statements(writer).run(program.body);
    const body = [
      query
        ? s.turnOf('agent', s.member(query, 'k'))
        : s.turnOf(surroundings.subject ? 'model' : 'site', 'k'),
      s.declares('random') ? `random_seek(${query ? s.id('me') : 'me'});` : '',
      writer.deposits.start(s),
      writer.lives.start(s),
      'var jump = -1; var rounds = 0;',
      ...declarations(writer),
      ...writer.lines,
    ];
    return { writer, launch: work.add(s.finish(count, body.join('\n'))) };
  }

  private drop(): void {
    this.written?.writer.s.work.free();
    this.written = undefined;
  }
}
