// SPDX-License-Identifier: LGPL-2.1-or-later
// Numbers, times and formats as an operator reads them.

export const NITS = 'cd/m²';
export const NONE = '–';

const ALARMS = new Map([
  ['range', ['Outside comfort range', NITS]],
  ['too-bright', ['Too bright', NITS]],
  ['r103', ['Illegal levels (R 103)', '%']],
  ['jump', ['Brightness jump', '×']],
  ['flash', ['Harmful flashing', '%']],
  ['peak', ['Peak over limit', NITS]],
  ['fall', ['Frame average over limit', NITS]],
  ['black', ['Black picture', 's']],
  ['freeze', ['Frozen picture', 's']],
  ['no-signal', ['No signal', 's']],
]);

export function formatNumber(value) {
  if (typeof value !== 'number') {
    return NONE;
  }
  return value.toFixed(value >= 99.95 ? 0 : value >= 0.995 || value === 0 ? 1 : 2);
}

export function titleOf(name) {
  return name.charAt(0).toUpperCase() + name.slice(1).replace(/-/g, ' ');
}

export function withUnits(text) {
  return (text || '').replace(/cd\/m2/g, NITS);
}

export function formatClock(date) {
  return date.toLocaleTimeString('en-GB');
}

export function formatDuration(nanoseconds) {
  const seconds = Math.floor(nanoseconds / 1e9);
  const two = (n) => String(Math.floor(n) % 60).padStart(2, '0');

  return `${Math.floor(seconds / 3600)}:${two(seconds / 60)}:${two(seconds)}`;
}

export function alarmName(kind) {
  return ALARMS.has(kind) ? ALARMS.get(kind)[0] : titleOf(kind);
}

export function alarmValue(alarm) {
  if ('from' in alarm) {
    return `${formatNumber(alarm.from)} → ${formatNumber(alarm.to)}`;
  }
  return `${formatNumber(alarm.value)} ${ALARMS.has(alarm.kind) ? ALARMS.get(alarm.kind)[1] : ''}`;
}

// Such as "1920×1080p50 v210".
export function formatCaps(caps) {
  if (!caps || !caps.width) {
    return '';
  }
  const [frames, seconds] = (caps.framerate || '0/1').split('/');
  const scan = (caps['interlace-mode'] || 'progressive') === 'progressive' ? 'p' : 'i';
  const rate = Number((frames / seconds).toFixed(2)) || '';

  return `${caps.width}×${caps.height}${scan}${rate} ${caps.format || ''}`.trim();
}
