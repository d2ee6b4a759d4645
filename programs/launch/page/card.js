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

const COUNTS = { dropped: 'dropped', repeated: 'repeated', lost: 'lost', faults: 'bad' };

function describePace(pace, stats) {
  const parts = pace.verdict === 'idle' ? [] : [`${pace['frame-rate'].toFixed(0)} fps`];

  // An element that does no work on pictures has no load.
  if (parts.length && pace.load !== null) {
    parts.push(`${(pace['frame-time'] * 1e3).toFixed(1)} ms`,
      `${(pace.load * 100).toFixed(0)}% load`);
  }
  for (const [field, word] of Object.entries(COUNTS)) {
    if (stats[field]) {
      parts.push(`${stats[field]} ${word}`);
    }
  }
  return parts.join(' · ');
}

function verdictOf(status, lastStats) {
  const hasGrown = (field) => lastStats !== null && status.stats[field] > lastStats[field];

  if (hasGrown('faults')) {
    return ['Bad input', 'bad'];
  }
  if (hasGrown('lost') || (status.alarms || []).includes('no-signal')) {
    return ['No signal', 'bad'];
  }
  return VERDICTS[status.pace.verdict];
}

export class Card {
  constructor(element, isFolded = false) {
    this.name = element.name;
    this.description = element.description;
    this.lastStats = null;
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
    const [text, severity] = verdictOf(status, this.lastStats);

    this.lastStats = status.stats;
    this.verdict.hidden = false;
    this.verdict.className = `pill ${severity}`;
    setText(this.verdict, text);
    setText(this.pace, describePace(status.pace, status.stats));
  }

  // A subclass stops its timers here.
  close() {}
}
