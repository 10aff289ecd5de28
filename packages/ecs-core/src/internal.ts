// For morula's other packages. None of it is public.
export { Column } from './agents/column.js';
export type { Guard, Kind, Member, Tracker } from './agents/kind.js';
export type { Query } from './agents/query.js';
export { definitionOf, Field, isComponent, type Required } from './components/component.js';
export { checkFits, FieldType, type Layout } from './components/field-types.js';
export {
  checkChoice,
  checkFunction,
  checkName,
  checkNumber,
  checkOptions,
  type Range,
  show,
  showAs,
} from './errors/checks.js';
export { messageOf } from './errors/errors.js';
export { listed } from './errors/listed.js';
export { refuseUnknown } from './errors/strict.js';
export { suggest } from './errors/suggest.js';
export { LAST_OF_ALL } from './events/queue.js';
export { CounterRandom } from './random/counter.js';
export { copyData } from './state/plain-data.js';
export { Shipped } from './threads/shipped.js';
export { studentQuantile, studentTail } from './math/student.js';
export { sumOf } from './math/sum.js';
export type { Block, NumberArray } from './memory/memory.js';
export { numberOrText, paramFromText } from './model/from-text.js';
export { placeInRule } from './compiler/javascript/locate.js';
export { checkParam, resolveParams } from './model/params.js';
export { checkSeed, drawSeed } from './random/seed.js';
export { threefry } from './random/threefry.js';
export { Formula } from './schedule/formula.js';
export type { Post } from './schedule/system.js';
export type { SlotStack } from './sets/slot-stack.js';
export { declared } from './simulation/declared.js';
export type { Process } from './simulation/engine.js';
export type { Engine, Part, Stateful } from './simulation/part.js';
export type { Placement, Replaced, StartingAgents } from './simulation/starting-state.js';
export { checkSimulationOptions } from './simulation/options.js';
export { distrust } from './simulation/snapshot.js';
export { Watch } from './simulation/watch.js';
export { engineOf } from './simulation/simulation.js';
export { MAX_THREADS } from './threads/board.js';
export type { Address, KernelModule, Kernels } from './threads/kernels.js';
export { toModelRate, toModelTime } from './time/units.js';
export type { DepositSink } from './agents/isolation.js';
export type { Known, Operand, Scalar } from './compiler/analysis/operands.js';
export { type FormBuilder, type SlotForm, slotForms } from './compiler/forms.js';
export type { Atom } from './compiler/program.js';
export { excerptOf, sourceOf } from './compiler/source/parse.js';
export { childrenOf } from './compiler/source/scopes.js';
export { declareBundle, shareable } from './threads/mirror.js';
export type { Device } from './backend/backend.js';
export * from './backend/descriptions.js';
export { NUMBERS } from './components/field-types.js';
export type { Expression, Program, Statement } from './compiler/program.js';
export { Arena } from './memory/arena.js';
export { HEIGHTS, WIDTHS } from './random/ziggurat.js';
export type { Scheduled } from './schedule/scheduled.js';
export { Agents } from './agents/agents.js';
export { digestOf } from './state/digest.js';
export { STARTING_STATE } from './invariants/inspector.js';
export { invariantOf } from './invariants/invariant.js';
export { changedBetween, read as readQuantity, type Reading } from './invariants/quantities.js';
export { Observable, Subject } from './rxjs.js';
