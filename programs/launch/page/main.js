// SPDX-License-Identifier: LGPL-2.1-or-later
// Follows the program's events, and reloads the state whenever the connection is lost.

import { elementPath, request, url } from './api.js';
import { Card } from './card.js';
import { html, setText } from './dom.js';
import { MeterCard } from './meter.js';
import { formatClock, titleOf, withUnits } from './format.js';

// The program sends its status every second. Only a timeout shows that a cable was pulled.
const TIMEOUT_MS = 4000;
const RETRY_MS = 1000;
const PICTURES_A_SECOND = 8;
const SHORTEST_PICTURE_MS = 250;
const MAX_WARNINGS = 50;

const byId = (id) => document.getElementById(id);
let cards = new Map();

function showState(text, severity) {
  setText(byId('state'), text);
  byId('state').className = `pill ${severity}`;
}

function showPipeline(pipeline) {
  const late = pipeline['late-frames'];

  showState(titleOf(pipeline.state), pipeline.state === 'playing' ? 'good' : 'warn');
  byId('late').hidden = !late;
  setText(byId('late'), `${late} late ${late === 1 ? 'frame' : 'frames'}`);
}

function showWarning(warning) {
  const list = byId('warning-list');

  byId('warnings').hidden = false;
  list.prepend(html('p', {}, html('time', {}, formatClock(new Date(warning.utc))),
    html('b', {}, warning.element || 'pipeline'), html('span', {}, withUnits(warning.text))));
  if (list.children.length > MAX_WARNINGS) {
    list.lastChild.remove();
  }
}

function showLost(isLost) {
  if (isLost && byId('lost').hidden) {
    setText(byId('lost'), `Lost the program at ${formatClock(new Date())}. `
      + 'Nothing below is live. Reconnecting…');
    showState('Lost', 'bad');
    cards.forEach((card) => card.close());
  }
  byId('lost').hidden = !isLost;
  document.body.classList.toggle('lost', isLost);
  document.querySelector('main').inert = isLost;
}

function showElements(pipeline, histories) {
  const now = new Date(pipeline.utc);

  cards.forEach((card) => card.close());
  cards = new Map(pipeline.elements.map((element, i) => {
    const card = histories[i] ? new MeterCard(element, histories[i], now) : new Card(element);

    card.showStatus(element.status);
    return [element.name, card];
  }));
  const meters = [...cards.values()].filter((card) => card instanceof MeterCard);
  const others = [...cards.values()].filter((card) => !meters.includes(card));

  meters.forEach((card) => card.fetchPictures(
    Math.max(SHORTEST_PICTURE_MS, 1000 * meters.length / PICTURES_A_SECOND)));
  byId('meters').replaceChildren(...meters.map((card) => card.node));
  byId('meters').style.setProperty('--columns', Math.ceil(Math.sqrt(meters.length)));
  byId('badges').replaceChildren(...meters.map((card) => card.badge));
  byId('converters').replaceChildren(...others.map((card) => card.node));
  byId('empty').hidden = cards.size > 0;
  byId('warnings').hidden = true;
  byId('warning-list').replaceChildren();
  pipeline.warnings.forEach(showWarning);
  setText(byId('host'), pipeline.host);
  document.title = `${pipeline.host} · gst-hdr`;
  showPipeline(pipeline);
  showLost(false);
}

function forCard(show) {
  return (event) => cards.has(event.element) && show(cards.get(event.element), event);
}

const HANDLERS = {
  reading: forCard((card, event) => card.showReading(event)),
  alarm: forCard((card, event) => card.showAlarm(event)),
  properties: forCard((card, event) => card.showProperties(event.properties)),
  warning: showWarning,
  status(event) {
    showPipeline(event);
    for (const [name, status] of Object.entries(event.elements)) {
      if (cards.has(name)) {
        cards.get(name).showStatus(status);
      }
    }
  },
};

function connect() {
  const source = new EventSource(url('api/events'));
  let waiting = [];
  let isOver = false;
  let timeout;

  function reconnect(isLost) {
    if (!isOver) {
      isOver = true;
      source.close();
      clearTimeout(timeout);
      showLost(isLost);
      setTimeout(connect, isLost ? RETRY_MS : 0);
    }
  }

  function restartTimeout() {
    clearTimeout(timeout);
    timeout = setTimeout(() => reconnect(true), TIMEOUT_MS);
  }

  // The stream opens before the state is fetched, and its events are queued, so none is missed.
  async function load() {
    const pipeline = await request('GET', 'api/elements');
    const histories = await Promise.all(pipeline.elements.map((element) => 'reading' in element
      && request('GET', elementPath(element.name, '/history'))));

    if (!isOver) {
      showElements(pipeline, histories);
      waiting.forEach((handle) => handle());
      waiting = null;
    }
  }

  for (const [name, handler] of Object.entries(HANDLERS)) {
    source.addEventListener(name, (message) => {
      const handle = () => handler(JSON.parse(message.data));

      restartTimeout();
      if (waiting) {
        waiting.push(handle);
      } else {
        handle();
      }
    });
  }
  source.addEventListener('open', () => load().catch(() => reconnect(true)));
  source.addEventListener('error', () => reconnect(true));
  source.addEventListener('elements', () => reconnect(!byId('lost').hidden));
  restartTimeout();
}

function showView() {
  const isWall = location.hash === '#wall';

  document.body.classList.toggle('wall', isWall);
  byId('to-wall').setAttribute('aria-current', isWall);
  byId('to-desk').setAttribute('aria-current', !isWall);
}

window.addEventListener('hashchange', showView);
setInterval(() => setText(byId('clock'), formatClock(new Date())), 200);
showView();
connect();
