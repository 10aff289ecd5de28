// For those who write parts and systems with state of their own, or classes that compiled rules call.
export type { DepositSink } from './agents/isolation.js';
export type { Query } from './agents/query.js';
export type { Known, Operand, Scalar } from './compiler/analysis/operands.js';
export { type FormBuilder, type SlotForm, slotForms } from './compiler/forms.js';
export type { Atom } from './compiler/program.js';
export type { Block } from './memory/memory.js';
export type { Post } from './schedule/system.js';
export type { SlotStack } from './sets/slot-stack.js';
export type { Engine, Part, Stateful } from './simulation/part.js';
export { shareable } from './threads/mirror.js';
