// SPDX-License-Identifier: LGPL-2.1-or-later
// What every element shows: its name, what it is doing, whether it keeps up, and its settings.

import { html, setText } from './dom.js';
import { Settings } from './settings.js';
import { formatCaps, withUnits } from './format.js';

const VERDICTS = {
  'keeping-up': ['Keeping up', 'good'],
  behind: ['Falling behind', 'bad'],
  idle: ['No frames', 'warn'],
};

function describePace(pace, stats) {
  const parts = pace.verdict === 'idle' ? [] : [
    `${pace['frame-rate'].toFixed(0)} fps`,
    `${(pace['frame-time'] * 1e3).toFixed(1)} ms`,
    `${(pace.load * 100).toFixed(0)}% load`,
  ];

  if (pace.dropped) {
    parts.push(`${pace.dropped} dropped`);
  }
  if (stats.faults) {
    parts.push(`${stats.faults} bad`);
  }
  return parts.join(' · ');
}

export class Card {
  constructor(element, isFolded = false) {
    this.name = element.name;
    this.description = element.description;
    this.faults = null;
    this.settings = new Settings(element, isFolded);
    this.verdict = html('span', { class: 'pill', hidden: '' });
    this.pace = html('span', { class: 'pace' });
    this.conversion = html('p', { class: 'conversion' });
    this.formats = html('p', { class: 'formats' });
    this.node = html('section', { class: 'card', 'data-element': element.name },
      html('header', {},
        html('h2', {}, element.name, html('small', {}, element.factory)), this.settings.buttons),
      html('div', { class: 'about' }, this.conversion, this.formats,
        html('p', { class: 'health' }, this.verdict, this.pace)),
      this.settings.node);
  }

  showProperties(properties) {
    this.settings.show(properties);
  }

  showStatus(status) {
    const formats = new Set([status['input-caps'], status['output-caps']].map(formatCaps));
    // A conversion names its own signals. An element that reads none has only its output's label.
    const signal = ((status['input-status'] || {}).signal || '').toUpperCase()
      || (status['output-caps'] || {}).colorimetry || '';
    const sizes = [...formats].filter(Boolean).join(' → ');

    setText(this.conversion, withUnits(status.conversion || this.description));
    this.conversion.classList.toggle('general', !status.conversion);
    setText(this.formats, status.conversion ? sizes : `${signal} ${sizes}`);
    if (!status.pace) {
      return;
    }
    const isFaulty = this.faults !== null && status.stats.faults > this.faults;
    const [text, severity] = isFaulty ? ['Bad input', 'bad'] : VERDICTS[status.pace.verdict];

    this.faults = status.stats.faults;
    this.verdict.hidden = false;
    this.verdict.className = `pill ${severity}`;
    setText(this.verdict, text);
    setText(this.pace, describePace(status.pace, status.stats));
  }

  // A subclass stops its timers here.
  close() {}
}
