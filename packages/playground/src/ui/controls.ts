// A control keeps no state. It writes to a field when the user acts, and reads the field again on `update`.
import { element } from './element.js';

export interface Field<Value> {
  get(): Value;
  set(value: Value): void;
}

export interface Store<T> {
  get(): T;
  change(change: Partial<T>): void;
}

export interface Control {
  element: HTMLElement;
  update(): void;
}

export type Choice<Value> = readonly [value: Value, label: string];

interface Limits {
  min: number;
  max: number;
  step: number;
}

export function field<T, Key extends keyof T>(store: Store<T>, key: Key): Field<T[Key]> {
  return { get: () => store.get()[key], set: (value) => store.change({ [key]: value } as unknown as Partial<T>) };
}

/** Choices that are shown as they are written. */
export function plainly<const Value>(values: readonly Value[]): Choice<Value>[] {
  return values.map((value) => [value, String(value)]);
}

/** For a way of reading a file, which is worked out unless it is chosen. */
export function orAutomatic<Value>(choices: readonly Choice<Value>[]): Choice<Value | undefined>[] {
  return [[undefined, 'automatic'], ...choices];
}

export function menu<Value>(
  label: string,
  value: Field<Value>,
  choices: readonly Choice<Value>[] | (() => readonly Choice<Value>[]),
): Control {
  const select = element('select', { 'aria-label': label });
  let listed: readonly Choice<Value>[] = [];
  select.addEventListener('change', () => value.set(listed[select.selectedIndex][0]));
  const update = (): void => {
    const now = typeof choices === 'function' ? choices() : choices;
    if (now !== listed) {
      select.replaceChildren();
      for (const [, text] of (listed = now)) select.append(element('option', {}, text));
    }
    select.selectedIndex = listed.findIndex(([choice]) => choice === value.get());
  };
  return { element: labelled(label, select), update };
}

/** A slider, and a box for the exact value. With `reach`, the slider spans only that much on each side, to be fine. */
export function slider(label: string, value: Field<number>, limits: Limits & { reach?: number }): Control {
  const { min, max, step, reach } = limits;
  const range = element('input', { type: 'range', min, max, step, 'aria-label': label });
  const exact = { type: 'number', min, max, step: step === 1 ? 1 : 'any', required: true };
  const box = element('input', { ...exact, 'aria-label': `${label}, as a number` });
  range.addEventListener('input', () => value.set(range.valueAsNumber));
  box.addEventListener('change', () => box.reportValidity() && value.set(box.valueAsNumber));
  // What is being typed outlasts an update, which may come from an animation.
  let [isPlaced, isTyping] = [false, false];
  for (const type of ['input', 'change', 'blur']) box.addEventListener(type, () => (isTyping = type === 'input'), true);
  const update = (): void => {
    const now = value.get();
    if (reach && !(isPlaced && now >= Number(range.min) && now <= Number(range.max))) {
      range.min = String(Math.max(min, Math.floor(now - reach)));
      range.max = String(Math.min(max, Math.ceil(now + reach)));
      isPlaced = true;
    }
    range.value = String(now);
    if (!isTyping) box.value = String(now);
    range.disabled = box.disabled = min === max;
  };
  return { element: element('div', { class: 'control slider' }, element('span', {}, label), box, range), update };
}

/** A slider through choices that have an order. */
export function steps<Value>(label: string, value: Field<Value>, choices: readonly Choice<Value>[]): Control {
  const range = element('input', { type: 'range', min: 0, max: choices.length - 1, 'aria-label': label });
  const name = element('b');
  range.addEventListener('input', () => value.set(choices[range.valueAsNumber][0]));
  const update = (): void => {
    range.valueAsNumber = choices.findIndex(([choice]) => choice === value.get());
    range.setAttribute('aria-valuetext', (name.textContent = choices[range.valueAsNumber][1]));
  };
  return { element: element('div', { class: 'control slider' }, element('span', {}, label), name, range), update };
}

/** A positive number. An empty box leaves the choice to the job. */
export function optionalNumber(label: string, value: Field<number | undefined>, placeholder: string): Control {
  const box = element('input', { type: 'number', step: 'any', placeholder });
  box.addEventListener('input', () => box.setCustomValidity(box.valueAsNumber <= 0 ? 'Give a number above 0.' : ''));
  box.addEventListener('change', () => box.reportValidity() && value.set(box.value ? box.valueAsNumber : undefined));
  const update = (): void => {
    box.value = String(value.get() ?? '');
    box.setCustomValidity('');
  };
  return { element: labelled(label, box), update };
}

export function optionalText(label: string, value: Field<string | undefined>): Control {
  const box = element('input', { type: 'text', placeholder: 'automatic', spellcheck: 'false', autocapitalize: 'off' });
  box.addEventListener('change', () => value.set(box.value.trim() || undefined));
  return { element: labelled(label, box), update: () => void (box.value = value.get() ?? '') };
}

export function checkbox(label: string, value: Field<boolean>): Control {
  const box = element('input', { type: 'checkbox' });
  box.addEventListener('change', () => value.set(box.checked));
  const whole = element('label', { class: 'control check' }, box, label);
  return { element: whole, update: () => void (box.checked = value.get()) };
}

export function buttonRow(...buttons: HTMLElement[]): Control {
  return { element: element('div', { class: 'buttons' }, ...buttons), update: () => undefined };
}

export function enabledIf(applies: () => boolean, control: Control): Control {
  const update = (): void => {
    control.update();
    for (const input of control.element.querySelectorAll('input, select'))
      input.toggleAttribute('disabled', !applies());
  };
  return { element: control.element, update };
}

function labelled(label: string, input: HTMLElement): HTMLElement {
  return element('label', { class: 'control' }, element('span', {}, label), input);
}
