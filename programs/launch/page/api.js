// SPDX-License-Identifier: LGPL-2.1-or-later
// Requests to the program.

const TIMEOUT_MS = 5000;

// The page's own address may hold a password, which fetch () refuses in a URL.
export function url(path) {
  return new URL(path, location.origin + location.pathname).href;
}

export function elementPath(name, rest = '') {
  return `api/elements/${encodeURIComponent(name)}${rest}`;
}

// Throws the program's reason if it refuses.
export async function request(method, path, body) {
  const response = await fetch(url(path), {
    method,
    headers: body ? { 'Content-Type': 'application/json' } : {},
    body: body && JSON.stringify(body),
    signal: AbortSignal.timeout(TIMEOUT_MS),
  }).catch(() => {
    throw new Error('The program did not answer.');
  });
  const answer = await response.json();

  if (!response.ok) {
    throw new Error(answer.error);
  }
  return answer;
}
