import type { Param, Params, ParamValue } from '@morula/ecs-core';
import { roundDown } from '../../picture/legends.js';
import type { Controller } from '../controller.js';
import { button, el } from './dom.js';

interface Control {
  readonly inputs: readonly (HTMLInputElement | HTMLSelectElement)[];
  show(value: ParamValue): void;
}

/** A slider covers the declared range, unless that is open or so wide that the default would be lost in it. */
function rangeOf({ type, default: usual, min, above, max }: Param): {
  min: number;
  max: number;
  step: number;
} {
  const value = usual as number;
  const size = Math.abs(value) || (type === 'int' ? 3 : 0.25);
  const near = (end: number | undefined, otherwise: number): number =>
    end !== undefined && Math.abs(end - value) <= 20 * size ? end : otherwise;
  const low = near(min ?? above, value > 0 ? 0 : value - 3 * size);
  const high = near(max, Math.max(value, 0) + (value === 0 ? 4 : 3) * size);
  const step = type === 'int' ? 1 : roundDown((high - low || 1) / 200);
  const first = Math.ceil(low / step - 1e-9) + Number(low === above);
  return { min: Number((first * step).toPrecision(12)), max: high, step };
}

function controlFor(name: string, declared: Param, id: string): Control {
  if (declared.type === 'boolean') {
    const box = el('input', { id, type: 'checkbox' });
    return { inputs: [box], show: (value) => (box.checked = value === true) };
  }
  const main =
    declared.type === 'choice'
      ? el('select', { id }, ...declared.choices!.map((choice) => el('option', { value: choice }, choice)))
      : el('input', { id, type: 'text', spellcheck: 'false', autocomplete: 'off' });
  const isNumber = declared.type === 'number' || declared.type === 'int';
  const inputs = [
    main,
    ...(isNumber
      ? [el('input', { type: 'range', 'aria-label': `${name} slider`, ...rangeOf(declared) })]
      : []),
  ];
  if (isNumber) inputs[1].addEventListener('input', () => (main.value = inputs[1].value));
  return { inputs, show: (value) => inputs.forEach((input) => (input.value = String(value))) };
}

let ids = 0;

/** A control for each parameter, made from its declaration. */
export class Parameters {
  readonly element = el('section', { class: 'm-parameters', 'aria-label': 'Parameters' });
  private declared: Params = {};
  private readonly controls = new Map<
    string,
    Control & { readonly row: HTMLElement; readonly complaint: HTMLElement }
  >();

  constructor(private readonly controller: Controller) {}

  describe(declared: Params): void {
    // A reload must not take the focus from a control that is still there.
    if (this.element.hasChildNodes() && JSON.stringify(declared) === JSON.stringify(this.declared)) return;
    this.declared = declared;
    this.controls.clear();
    const rows = Object.entries(declared).map(([name, param]) => this.rowFor(name, param));
    this.element.hidden = rows.length === 0;
    const defaults = button('Defaults', () => void this.controller.reset({ params: {} }));
    this.element.replaceChildren(
      el('div', { class: 'm-heading' }, el('h2', {}, 'Parameters'), defaults),
      ...rows,
    );
  }

  settle(values: Readonly<Record<string, ParamValue>>): void {
    for (const [name, control] of this.controls) {
      const usual = this.declared[name].default;
      const value = Object.hasOwn(values, name) ? values[name] : usual;
      control.show(value);
      control.row.dataset.changed = String(value !== usual);
      control.complaint.textContent = '';
      control.inputs[0].removeAttribute('aria-invalid');
    }
  }

  private rowFor(name: string, declared: Param): HTMLElement {
    const id = `morula-parameter-${ids++}`;
    const control = controlFor(name, declared, id);
    const { unit, live, description = '' } = declared;
    const complaint = el('p', { class: 'm-complaint', role: 'alert' });
    const notes = [...(unit ? [unit] : []), ...(live ? ['live'] : [])].map((note) => el('small', {}, note));
    const row = el(
      'div',
      { class: 'm-parameter' },
      el('span', {}, el('label', { for: id }, name), ...notes),
      ...control.inputs,
      el('p', { id: `${id}-about` }, description),
      complaint,
    );
    for (const input of control.inputs) {
      input.setAttribute('aria-describedby', `${id}-about`);
      input.addEventListener(live && input.type === 'range' ? 'input' : 'change', () => {
        try {
          void this.controller.setParam(
            name,
            input.type === 'checkbox' ? (input as HTMLInputElement).checked : input.value,
          );
        } catch (error) {
          complaint.textContent = (error as Error).message;
          control.inputs[0].setAttribute('aria-invalid', 'true');
        }
      });
    }
    this.controls.set(name, { ...control, row, complaint });
    return row;
  }
}
