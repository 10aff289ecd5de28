import { giveCoreForms } from '../core-forms.js';
import { type Program, Refusal, type Surroundings } from '../program.js';
import type { Source } from '../source/parse.js';
import { inline } from './calls.js';
import { known } from './operands.js';
import { closeOutputs, openOutputs } from './outputs.js';
import { INPUTS } from './values.js';
import { Lessons, Writer } from './writer.js';

/** Made inside `analyze`, its getter would keep the first simulation alive for as long as the code is cached. */
const ALL_INPUTS = known(INPUTS, ({ inputs }) => inputs);
const SUBJECT = known('subject', ({ subject }) => subject);

/** A rule that cannot be compiled, for any surroundings that give these answers. */
export interface Refused extends Pick<Program, 'questions'> {
  readonly reason: string;
}

/**
 * Finds which values of a rule are agents, and turns it into a program over slots and columns. Each pass assumes
 * what the earlier ones learned, and the first that learns nothing new is right.
 */
export function analyze(
  source: Source,
  surroundings: Surroundings,
  simultaneous: boolean,
): Program | Refused {
  giveCoreForms();
  const lessons = new Lessons();
  for (;;) {
    const w = new Writer(surroundings, lessons, simultaneous, source);
    lessons.grew = false;
    try {
      const closure = { kind: 'closure', node: source.node, source, frame: undefined } as const;
      const body = w.capture(() => {
        const outputs = surroundings.outputs ? [openOutputs(w, surroundings.outputs)] : [];
        inline(w, closure, [surroundings.subject ? SUBJECT : w.me, ...outputs, ALL_INPUTS], false);
        closeOutputs(w);
      }, false);
      if (lessons.grew) continue;
      const { variables, bindings, columns, questions, unruly, draws, mainThread } = w;
      return {
        body,
        variables,
        bindings,
        columns,
        questions,
        unruly,
        draws,
        mainThread,
        preparations: [...w.preparations.values()],
        written: [...w.written.values()],
      };
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (!lessons.grew) return { reason: error.message, questions: w.questions };
    } finally {
      w.surroundings = undefined;
    }
  }
}
