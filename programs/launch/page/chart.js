// SPDX-License-Identifier: LGPL-2.1-or-later
// Ten minutes of brightness over the comfort zones, on a logarithmic scale.

import { html, svg } from './dom.js';

const SPAN_MS = 600e3;
const LOWEST = 0.01;

function limitsOf(properties) {
  const limits = ['extended-low', 'low', 'high', 'extended-high']
    .map((name) => Math.max(properties[name], LOWEST));

  // The extended range may have been set inside the normal one.
  return [Math.min(limits[0], limits[1]), limits[1], limits[2], Math.max(limits[2], limits[3])];
}

// Splits the points where readings are missing.
function runsOf(points, longestStep) {
  const runs = [];

  points.forEach((point, i) => {
    if (i === 0 || point.time - points[i - 1].time > longestStep) {
      runs.push([]);
    }
    runs[runs.length - 1].push(point);
  });
  return runs;
}

export class Chart {
  constructor() {
    this.points = [];
    this.marks = [];
    this.properties = null;
    this.drawing = svg('svg', { role: 'img', 'aria-label': 'Ten minutes of brightness' });
    this.node = html('div', { class: 'chart' }, this.drawing);
    this.observer = new ResizeObserver(() => this.draw());
    this.observer.observe(this.node);
  }

  // The program sends ages in seconds, so its clock need not agree with the browser's.
  addPoint(point) {
    const time = Date.now() - point.age * 1e3;

    if (!this.points.length || time > this.points[this.points.length - 1].time) {
      this.points.push({ ...point, time });
    }
  }

  addMark(age) {
    this.marks.push(Date.now() - age * 1e3);
  }

  draw() {
    const now = Date.now();
    const { clientWidth: width, clientHeight: height } = this.node;

    this.points = this.points.filter((point) => now - point.time <= SPAN_MS);
    this.marks = this.marks.filter((time) => now - time <= SPAN_MS);
    if (!width || !height || !this.properties) {
      return;
    }
    const em = parseFloat(getComputedStyle(this.node).fontSize);
    const limits = limitsOf(this.properties);
    const top = Math.max(limits[3] * 4, ...this.points.map((point) => point.highest * 1.2));
    const bottom = limits[0] / 4;
    const plot = { left: 0, right: width - 3 * em, top: 0, bottom: height - 1.6 * em, em };
    const part = (nits) => Math.log(Math.max(nits, bottom) / bottom) / Math.log(top / bottom);

    plot.x = (time) => Number((plot.right * (1 - (now - time) / SPAN_MS)).toFixed(1));
    plot.y = (nits) => Number((plot.bottom * (1 - part(nits))).toFixed(1));
    this.drawing.replaceChildren(...this.drawZones(plot, [bottom, ...limits, top]),
      ...this.drawMinutes(plot, now), ...this.drawReadings(plot),
      ...this.marks.map((time) => svg('path', {
        class: 'mark', d: `M${plot.x(time) - em * 0.35},0h${em * 0.7}l${-em * 0.35},${em * 0.6}z`,
      })));
  }

  drawZones(plot, edges) {
    const zones = ['below', 'extended-low', 'normal', 'extended-high', 'above'];
    const nodes = zones.map((zone, i) => svg('rect', {
      'data-zone': zone,
      width: plot.right,
      y: plot.y(edges[i + 1]),
      height: Math.max(0, plot.y(edges[i]) - plot.y(edges[i + 1])),
    }));
    const taken = [];

    // Where labels would overlap, those of the normal zone are kept.
    for (const nits of [edges[2], edges[3], edges[1], edges[4]]) {
      const y = plot.y(nits);

      if (taken.every((other) => Math.abs(other - y) >= plot.em * 0.9)) {
        taken.push(y);
        nodes.push(svg('text', { x: plot.right + plot.em / 2, y, class: 'level' },
          String(Number(nits.toPrecision(3)))));
      }
    }
    return nodes;
  }

  drawMinutes(plot, now) {
    const nodes = [];

    for (let minutes = 0; minutes <= 10; minutes += plot.right > 28 * plot.em ? 2 : 5) {
      const x = plot.x(now - minutes * 60e3);
      const anchor = minutes === 10 ? 'start' : minutes === 0 ? 'end' : 'middle';

      nodes.push(svg('path', { class: 'grid', d: `M${x},0V${plot.bottom}` }),
        svg('text', { x, y: plot.bottom + 1.25 * plot.em, 'text-anchor': anchor },
          minutes ? `−${minutes} min` : 'now'));
    }
    return nodes;
  }

  drawReadings(plot) {
    const runs = runsOf(this.points, 2500 + this.properties.interval / 1e6);
    const trace = (run, field) => run.map((p) => `${plot.x(p.time)},${plot.y(p[field])}`);
    const spreads = runs.map(
      (run) => `M${trace(run, 'highest')},${trace(run, 'lowest').reverse()}z`);
    const lines = runs.map((run) => `M${trace(run, 'short-term')}h0`);

    return [svg('path', { class: 'spread', d: spreads.join('') }),
      svg('path', { class: 'short-term', d: lines.join('') })];
  }
}
