/** An element with properties and children. Strings become text, never markup. */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function button(label, onclick) {
  return element("button", { type: "button", onclick }, label);
}

export function setText(target, text) {
  if (target && target.textContent !== text) target.textContent = text;
}

/** POST with the session's CSRF token, read each time because signing in again changes it. */
export function post(url, body, headers = {}) {
  const token = document.cookie.match(/(?:^|; )csrftoken=([^;]*)/)?.[1] ?? "";
  return fetch(url, { method: "POST", body, headers: { "X-CSRFToken": token, ...headers }, signal: AbortSignal.timeout(60_000) });
}

/** The answer, or a refusal that says there was none. */
export function getJSON(url) {
  const message = "The server cannot be reached. Check the connection and your sign-in.";
  return fetch(url).then((reply) => reply.json()).catch(() => ({ errors: [{ message }] }));
}

export function pause(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}
