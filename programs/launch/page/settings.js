// SPDX-License-Identifier: LGPL-2.1-or-later
// An element's presets and controls.

import { elementPath, request } from './api.js';
import { makeControl } from './controls.js';
import { button, html } from './dom.js';
import { withUnits } from './format.js';

const GROUPS = new Map([['main', 'Settings'], ['output', 'Output'], ['input', 'Input']]);
// A keyer's sink_0 is the programme, of which only the input can be set.
const FOLDED = ['input', 'output', 'sink_0'];
const CONFIRM_MS = 3000;

export class Settings {
  // The main group starts folded if `isFolded`.
  constructor(element, isFolded) {
    this.element = element;
    this.values = element.properties;
    this.unsent = {};
    this.isSending = false;
    this.controls = new Map();
    this.refusal = html('p', { class: 'refusal', role: 'alert', hidden: '' });
    this.presets = Object.entries(element.presets).map(([name, preset]) => ({
      values: preset.properties,
      node: button(name, () => this.post('/preset', { name }),
        { title: withUnits(preset.description), 'data-preset': name }),
    }));
    this.node = html('div', { class: 'settings' },
      html('div', { class: 'presets' }, ...this.presets.map((preset) => preset.node)),
      ...this.makeGroups(isFolded), this.refusal);
    this.buttons = html('div', { class: 'buttons' },
      ...(element['can-reset'] ? [this.makeReset()] : []), this.makeHelp());
    this.show(element.properties);
  }

  makeGroups(isFolded) {
    const groups = new Map([...GROUPS.keys()].map((group) => [group, []]));

    for (const [name, description] of Object.entries(this.element.controls)) {
      const control = makeControl(name, description, (value) => this.set(name, value));

      this.controls.set(name, control);
      groups.set(description.group, [...(groups.get(description.group) || []), control.node]);
    }
    return [...groups].filter(([, nodes]) => nodes.length).map(([group, nodes]) => {
      const isOpen = !isFolded && !FOLDED.includes(group);

      return html('details', isOpen ? { open: '' } : {},
        html('summary', {}, GROUPS.get(group) || group),
        html('div', { class: 'controls' }, ...nodes));
    });
  }

  makeHelp() {
    const node = button('?', () => {
      node.setAttribute('aria-pressed', this.node.classList.toggle('with-help'));
    }, { 'aria-label': 'Explain the controls', title: 'Explain the controls' });

    return node;
  }

  // A reset loses the programme's figures, so it takes two presses.
  makeReset() {
    const arm = (isArmed) => {
      node.classList.toggle('armed', isArmed);
      node.textContent = isArmed ? 'Press again' : 'New programme';
    };
    const node = button('New programme', () => {
      const wasArmed = node.classList.contains('armed');

      arm(!wasArmed);
      clearTimeout(this.disarming);
      this.disarming = setTimeout(() => arm(false), CONFIRM_MS);
      if (wasArmed) {
        this.post('/reset');
      }
    }, { class: 'reset', title: 'Start the programme mean, MaxCLL and MaxFALL afresh' });

    return node;
  }

  // While a change is being sent, the program's values are out of date, and are not shown.
  show(values) {
    this.values = values;
    if (this.isSending) {
      return;
    }
    for (const [name, control] of this.controls) {
      control.show(values[name]);
    }
    // Of the presets that match the values, the ones that set most properties are marked.
    const fits = this.presets.map((preset) => Object.entries(preset.values))
      .map((pairs) => (pairs.every(([name, value]) => values[name] === value) ? pairs.length : 0));

    this.presets.forEach((preset, i) => {
      preset.node.setAttribute('aria-pressed', fits[i] > 0 && fits[i] === Math.max(...fits));
    });
  }

  // The reason for a refusal appears after `place`.
  async send(method, path, body, place) {
    try {
      this.show((await request(method, elementPath(this.element.name, path), body)).properties);
      this.refusal.hidden = true;
    } catch (error) {
      this.refusal.textContent = `Not changed. ${withUnits(error.message)}`;
      this.refusal.hidden = false;
      place.after(this.refusal);
    }
  }

  post(path, body) {
    return this.send('POST', path, body, this.node.firstChild);
  }

  // One request at a time, so that a slider's values arrive in order.
  async set(name, value) {
    this.unsent[name] = value;
    this.controls.get(name).show(value);
    if (this.isSending) {
      return;
    }
    this.isSending = true;
    while (Object.keys(this.unsent).length) {
      const values = this.unsent;

      this.unsent = {};
      await this.send('PATCH', '', values, this.controls.get(Object.keys(values)[0]).node);
    }
    this.isSending = false;
    this.show(this.values);
  }
}
