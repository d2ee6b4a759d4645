// SPDX-License-Identifier: LGPL-2.1-or-later
// A meter's card: picture, readings, history and alarms.

import { elementPath, url } from './api.js';
import { Card } from './card.js';
import { Chart } from './chart.js';
import { html, setText } from './dom.js';
import {
  NITS, NONE, alarmName, alarmValue, formatClock, formatDuration, formatNumber, titleOf,
} from './format.js';

const MAX_ALARMS = 200;
const ZONES = new Map([
  ['below', 'Far too dark'],
  ['extended-low', 'Dark'],
  ['normal', 'Normal'],
  ['extended-high', 'Bright'],
  ['above', 'Far too bright'],
]);
const READINGS = new Map([
  ['mean', ['Mean', NITS]],
  ['long-term', ['Programme', NITS]],
  ['peak', ['Peak', NITS]],
  ['max-cll', ['MaxCLL', NITS]],
  ['max-fall', ['MaxFALL', NITS]],
  ['above-white', ['Above white', '%']],
  ['out-of-range', ['Outside R 103', '%']],
  ['robust-peak', ['Robust peak', NITS]],
  ['robust-max-cll', ['Robust MaxCLL', NITS]],
  ['flash-area', ['Flashing area', '%']],
]);
const NOT_READINGS = ['short-term', 'timestamp', 'stream-time', 'running-time', 'duration'];

function position(fields) {
  const time = fields['stream-time'];

  return fields.timecode || (time === null ? NONE : formatDuration(time));
}

function alarmRow(alarm) {
  return html('li', { class: alarm.active ? 'start' : 'end', 'data-kind': alarm.kind },
    html('time', { datetime: alarm.utc, title: alarm.utc }, formatClock(new Date(alarm.utc))),
    html('span', { class: 'timecode' }, position(alarm)),
    html('span', { class: 'what' }, alarmName(alarm.kind)),
    html('span', { class: 'value' }, alarm.active ? alarmValue(alarm) : 'ended'));
}

export class MeterCard extends Card {
  // `now` is the program's clock when it answered.
  constructor(element, history, now) {
    super(element, true);
    this.chart = new Chart();
    this.picture = html('img', { alt: 'The picture, mapped to SDR', hidden: '' });
    this.timecode = html('figcaption');
    this.active = html('div', { class: 'active' });
    this.shortTerm = html('output', { 'data-reading': 'short-term' }, NONE);
    this.zone = html('p', { class: 'zone' }, 'No readings');
    // A small reading for the page's header, which stays in view while the page scrolls.
    this.badge = html('p', {}, html('span', {}, this.name), html('b', {}, NONE));
    this.readings = html('dl');
    this.figures = new Map();
    this.log = html('ol');
    this.activeKinds = new Set();
    this.logged = new Set(history.alarms.map((alarm) => JSON.stringify(alarm)));
    this.node.classList.add('meter');
    this.settings.node.before(html('div', { class: 'panels' },
      html('figure', {}, this.picture, this.active, this.timecode),
      html('div', { class: 'readings' },
        html('div', { class: 'headline' },
          html('h3', {}, 'Short-term mean'),
          html('p', {}, this.shortTerm, html('span', { class: 'unit' }, NITS)), this.zone),
        this.readings),
      html('div', { class: 'alarms' }, html('h3', {}, 'Alarms'), this.log),
      this.chart.node));

    history.points.forEach((point) => this.chart.addPoint(point));
    history.alarms.forEach((alarm) => this.logAlarm(alarm, (now - new Date(alarm.utc)) / 1e3));
    this.showProperties(element.properties);
    if (element.reading) {
      this.showReading(element.reading);
      this.lastReading = element.status.pace.verdict === 'idle' ? -Infinity : this.lastReading;
    }
  }

  // Every `period` milliseconds, until the card is closed.
  async fetchPictures(period) {
    try {
      if (this.activeKinds.has('no-signal')) {
        this.picture.hidden = true;
      } else if (!document.hidden) {
        const next = html('img', {
          alt: this.picture.alt, src: url(elementPath(this.name, `/picture?${Date.now()}`)),
        });

        await next.decode();
        this.picture.replaceWith(next);
        this.picture = next;
      }
    } catch (error) {
      this.picture.hidden = true;
    }
    if (!this.isClosed) {
      setTimeout(() => this.fetchPictures(period), period);
    }
  }

  close() {
    this.isClosed = true;
    this.chart.observer.disconnect();
  }

  showProperties(properties) {
    super.showProperties(properties);
    this.chart.properties = properties;
    this.chart.draw();
  }

  clearReading(reason) {
    delete this.node.dataset.zone;
    delete this.badge.dataset.zone;
    [this.shortTerm, this.badge.lastChild, ...this.figures.values()]
      .forEach((node) => setText(node, NONE));
    setText(this.timecode, '');
    setText(this.zone, reason);
    this.node.classList.add('stale');
    this.lastReading = -Infinity;
  }

  showStatus(status) {
    const allowance = 3000 + this.chart.properties.interval / 1e6;

    super.showStatus(status);
    if (!(performance.now() - this.lastReading < allowance)) {
      this.clearReading(status.pace.verdict === 'idle' ? 'No picture' : 'No readings');
    }
    this.activeKinds = new Set(status.alarms);
    this.showActive();
    if (status.point) {
      this.chart.addPoint(status.point);
    }
    this.chart.draw();
  }

  // A measure that is off has no field, and one that this page does not know goes by its name.
  layOutReadings(names) {
    this.figures = new Map(names.map((name) => [name, html('output', { 'data-reading': name })]));
    this.readings.replaceChildren(...names.map((name) => {
      const [title, unit] = READINGS.get(name) || [titleOf(name), ''];

      return html('div', {}, html('dt', {}, title),
        html('dd', {}, this.figures.get(name), html('span', { class: 'unit' }, unit)));
    }));
  }

  showReading(reading) {
    const names = Object.keys(reading)
      .filter((name) => typeof reading[name] === 'number' && !NOT_READINGS.includes(name));

    if (names.join() !== [...this.figures.keys()].join()) {
      this.layOutReadings(names);
    }
    for (const [name, node] of this.figures) {
      setText(node, formatNumber(reading[name]));
    }
    setText(this.shortTerm, formatNumber(reading['short-term']));
    setText(this.zone, ZONES.get(reading.zone) || NONE);
    setText(this.timecode, position(reading));
    setText(this.badge.lastChild, this.shortTerm.textContent);
    this.node.dataset.zone = this.badge.dataset.zone = reading.zone;
    this.node.classList.remove('stale');
    this.lastReading = performance.now();
  }

  showActive() {
    const names = [...this.activeKinds].map(alarmName);

    this.node.classList.toggle('no-signal', this.activeKinds.has('no-signal'));
    if (this.activeKinds.has('no-signal')) {
      this.clearReading('No signal');
    }
    this.node.classList.toggle('alarmed', names.length > 0);
    this.badge.classList.toggle('alarmed', names.length > 0);
    if (this.active.textContent !== names.join('')) {
      this.active.replaceChildren(...names.map((name) => html('p', {}, name)));
    }
  }

  logAlarm(alarm, age) {
    this.log.prepend(alarmRow(alarm));
    if (this.log.children.length > MAX_ALARMS) {
      this.log.lastChild.remove();
    }
    if (alarm.active) {
      this.chart.addMark(age);
    }
  }

  showAlarm(alarm) {
    // An alarm that came while the history was being fetched is already in the log.
    if (!this.logged.delete(JSON.stringify(alarm))) {
      this.logAlarm(alarm, 0);
    }
    // A jump shows until the next status.
    this.activeKinds[alarm.active ? 'add' : 'delete'](alarm.kind);
    this.showActive();
  }
}
