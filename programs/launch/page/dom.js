// SPDX-License-Identifier: LGPL-2.1-or-later
// Nodes are made only here, and never from markup, so that a name or a label stays text.

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    node.setAttribute(name, value);
  }
  node.append(...children);
  return node;
}

export function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

export function button(text, onClick, attributes = {}) {
  const node = html('button', { type: 'button', ...attributes }, text);

  node.addEventListener('click', onClick);
  return node;
}

// Leaves an unchanged node alone, so that a selection in it survives.
export function setText(node, text) {
  if (node.textContent !== text) {
    node.textContent = text;
  }
}
