// The server may ask a question about a file. A new page would forget the file, so the answer is drawn in place.

const FILE = "input[type=file]";

document.addEventListener("submit", async (event) => {
  const form = event.target;
  const file = form.querySelector(FILE);
  if (!file) return;
  event.preventDefault();
  const reply = await fetch(form.action, { method: "POST", body: new FormData(form) }).catch(() => null);
  if (!reply?.ok || reply.redirected) return form.submit();
  const main = new DOMParser().parseFromString(await reply.text(), "text/html").querySelector("main");
  document.querySelector("main").replaceWith(main);
  main.querySelector(FILE).replaceWith(file);
  main.querySelector("input[type=radio], input[type=checkbox], button").focus({ preventScroll: true });
});
