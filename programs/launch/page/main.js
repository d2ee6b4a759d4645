// SPDX-License-Identifier: LGPL-2.1-or-later
// Follows the program's events, and starts afresh whenever it has lost them.

import { elementPath, request, url } from './api.js';
import { Card } from './card.js';
import { html, setText } from './dom.js';
import { MeterCard } from './meter.js';
import { clock, sentence, withUnits } from './words.js';

// The program sends its status every second. A cable that is pulled gives no other sign.
const SILENCE_MS = 4000;
const RETRY_MS = 1000;
const PICTURES_A_SECOND = 8;
const SHORTEST_PICTURE_MS = 250;
const MAX_WARNINGS = 50;

const byId = (id) => document.getElementById(id);
let cards = new Map();

function showLink(text, mood) {
  setText(byId('link'), text);
  byId('link').className = `pill ${mood}`;
}

function showPipeline(pipeline) {
  const late = pipeline['late-frames'];

  showLink(sentence(pipeline.state), pipeline.state === 'playing' ? 'good' : 'warn');
  byId('late').hidden = !late;
  setText(byId('late'), `${late} late ${late === 1 ? 'frame' : 'frames'}`);
}

function showWarning(warning) {
  const list = byId('warning-list');

  byId('warnings').hidden = false;
  list.prepend(html('p', {}, html('time', {}, clock(new Date(warning.utc))),
    html('b', {}, warning.element || 'pipeline'), html('span', {}, withUnits(warning.text))));
  if (list.children.length > MAX_WARNINGS) {
    list.lastChild.remove();
  }
}

function showLost(isLost) {
  if (isLost && byId('lost').hidden) {
    setText(byId('lost'), `Lost the program at ${clock(new Date())}. `
      + 'Nothing below is live. Reconnecting…');
    showLink('Lost', 'bad');
    cards.forEach((card) => card.close());
  }
  byId('lost').hidden = !isLost;
  document.body.classList.toggle('lost', isLost);
  document.querySelector('main').inert = isLost;
}

function showRoom(room, histories) {
  const now = new Date(room.utc);

  cards.forEach((card) => card.close());
  cards = new Map(room.elements.map((element, i) => {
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
  byId('glances').replaceChildren(...meters.map((card) => card.glance));
  byId('converters').replaceChildren(...others.map((card) => card.node));
  byId('empty').hidden = cards.size > 0;
  byId('warnings').hidden = true;
  byId('warning-list').replaceChildren();
  room.warnings.forEach(showWarning);
  setText(byId('host'), room.host);
  document.title = `${room.host} · gst-hdr`;
  showPipeline(room);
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
  let silence;

  function reconnect(isLost) {
    if (!isOver) {
      isOver = true;
      source.close();
      clearTimeout(silence);
      showLost(isLost);
      setTimeout(connect, isLost ? RETRY_MS : 0);
    }
  }

  function expectMore() {
    clearTimeout(silence);
    silence = setTimeout(() => reconnect(true), SILENCE_MS);
  }

  // The stream opens first and its events wait, so that nothing falls between the two.
  async function load() {
    const room = await request('GET', 'api/elements');
    const histories = await Promise.all(room.elements.map((element) => 'reading' in element
      && request('GET', elementPath(element.name, '/history'))));

    if (!isOver) {
      showRoom(room, histories);
      waiting.forEach((handle) => handle());
      waiting = null;
    }
  }

  for (const [name, handler] of Object.entries(HANDLERS)) {
    source.addEventListener(name, (message) => {
      const handle = () => handler(JSON.parse(message.data));

      expectMore();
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
  expectMore();
}

function showView() {
  const isWall = location.hash === '#wall';

  document.body.classList.toggle('wall', isWall);
  byId('to-wall').setAttribute('aria-current', isWall);
  byId('to-desk').setAttribute('aria-current', !isWall);
}

window.addEventListener('hashchange', showView);
setInterval(() => setText(byId('clock'), clock(new Date())), 200);
showView();
connect();
