// SPDX-License-Identifier: LGPL-2.1-or-later
// One control for a property, made from its description.

import { button, html } from './dom.js';
import { NITS, withUnits } from './format.js';

const POSITIONS = 1000;
const WIDEST_SLIDER = 1e6;
const UNITS = [
  [/in nanoseconds/, 's'],
  [/in cd\/m2/, NITS],
  [/in percent|^Percent/, '%'],
  [/\bstops\b/, 'stops'],
  [/in degrees/, '°'],
];

let lastId = 0;

function unitOf(control) {
  const found = UNITS.find(([pattern]) => pattern.test(control.description));

  return found ? found[1] : '';
}

// Between a slider's position and the value. Luminances and gains span decades.
function sliderScale({ type, minimum, maximum }) {
  const round = (value) => Math.min(maximum, Math.max(minimum,
    type === 'integer' ? Math.round(value) : Number(value.toPrecision(3))));
  const curved = (toValue, toPart) => ({
    attributes: { min: 0, max: POSITIONS, step: 1 },
    toValue: (position) => round(toValue(position / POSITIONS)),
    toPosition: (value) => toPart(value) * POSITIONS,
  });

  if (minimum > 0 && maximum / minimum >= 100) {
    const ratio = maximum / minimum;

    return curved((part) => minimum * ratio ** part,
      (value) => Math.log(value / minimum) / Math.log(ratio));
  }
  if (minimum === 0 && maximum >= 1000) {
    return curved((part) => maximum * part ** 4, (value) => (value / maximum) ** 0.25);
  }
  const step = type === 'integer' ? 1 : 10 ** Math.floor(Math.log10((maximum - minimum) / 100));

  return {
    attributes: { min: minimum, max: maximum, step },
    toValue: (position) => position,
    toPosition: (value) => value,
  };
}

// What the operator is typing must not be overwritten by an update from the program.
function typedField(attributes, onEnter) {
  const field = html('input', attributes);
  let isTyping = false;

  field.addEventListener('input', () => { isTyping = true; });
  field.addEventListener('blur', () => { isTyping = false; });
  field.addEventListener('change', () => {
    isTyping = false;
    onEnter(field.value);
  });
  return [field, (text) => { field.value = isTyping ? field.value : text; }];
}

function numberInput(control, set) {
  const unit = unitOf(control);
  const factor = unit === 's' ? 1e9 : 1;
  const fromText = (text) => (factor === 1 ? Number(text) : Math.round(text * factor));
  const [field, showText] = typedField({ type: 'number', step: 'any' },
    (text) => set(text === '' ? null : fromText(text)));
  const box = html('span', { class: 'number' }, field, html('span', { class: 'unit' }, unit));
  const showField = (value) => showText(Number((value / factor).toPrecision(7)));

  if (control.maximum - control.minimum > WIDEST_SLIDER) {
    return { field, nodes: [box], show: showField };
  }
  const scale = sliderScale(control);
  const slider = html('input', { type: 'range', 'aria-label': control.title, ...scale.attributes });

  slider.addEventListener('input', () => set(scale.toValue(Number(slider.value))));
  return {
    field,
    nodes: [slider, box],
    show(value) {
      showField(value);
      if (scale.toValue(Number(slider.value)) !== value) {
        slider.value = scale.toPosition(value);
      }
    },
  };
}

function choiceInput(control, set) {
  const meanings = control.meanings || [];
  // For a LUT that the launch line took from outside the folder.
  const other = html('option', { hidden: '', disabled: '' });
  const field = html('select', {}, ...control.values.map(
    (value, i) => html('option', { value, title: withUnits(meanings[i]) }, value)), other);

  field.addEventListener('change', () => set(field.value));
  return {
    field,
    nodes: [field],
    show(value) {
      const index = control.values.indexOf(value);

      other.textContent = index < 0 ? value : '';
      field.selectedIndex = index < 0 ? other.index : index;
    },
  };
}

function booleanInput(control, set) {
  const field = html('input', { type: 'checkbox', role: 'switch' });

  field.addEventListener('change', () => set(field.checked));
  return { field, nodes: [field], show(value) { field.checked = value; } };
}

function textInput(control, set) {
  const [field, showText] = typedField({ type: 'text', spellcheck: 'false' },
    (text) => set(text === '' ? control.default : text));

  return { field, nodes: [field], show: (value) => showText(value || '') };
}

const INPUTS = {
  number: numberInput,
  integer: numberInput,
  choice: choiceInput,
  boolean: booleanInput,
  text: textInput,
};

// Returns the node, and a function that shows a value in it.
export function makeControl(name, control, set) {
  const input = INPUTS[control.type](control, set);
  const description = withUnits(control.description);
  const hasDefault = control.type !== 'choice' || control.default !== null;
  const revert = button('↺', () => set(control.default),
    { class: 'revert', title: 'Back to the default', 'aria-label': `Default ${control.title}` });

  input.field.id = `control-${++lastId}`;
  return {
    node: html('div', { class: 'control', 'data-property': name },
      html('label', { for: input.field.id, title: `${name}: ${description}` }, control.title),
      html('div', { class: 'inputs' }, ...input.nodes), revert,
      html('p', { class: 'help' }, html('code', {}, name), ` ${description}`)),
    show(value) {
      input.show(value);
      revert.disabled = !hasDefault || value === control.default;
    },
  };
}
