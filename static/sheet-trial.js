// Works a reading out on the spec sheet as it stands on the screen, shortly after each change.

const PAUSE_MS = 300;
const trial = document.getElementById("trial");
const result = document.getElementById("trial-result");
const form = trial.form;
let timer;
let turn = 0;

function offer(select, pattern, first = []) {
  const typed = [...form.elements].filter(({ name, value }) => pattern.test(name) && value.trim()).map(({ value }) => value.trim());
  const [options, chosen] = [[...first, ...[...new Set(typed)].map((text) => new Option(text))], select.value];
  if (options.map((option) => option.text).join() === [...select.options].map((option) => option.text).join()) return;
  select.replaceChildren(...options);
  if (typed.includes(chosen)) select.value = chosen;
}

async function update() {
  offer(form.elements["try-function"], /^ranges-\d+-function$/);
  offer(form.elements["try-interval"], /^lines-\d+-interval$/, [new Option("The longest", "")]);
  const [own, body] = [++turn, new FormData(form)];
  body.delete("file");
  if (!body.get("try-value").trim()) return result.replaceChildren();
  const reply = await fetch(trial.dataset.url, { method: "POST", body }).catch(() => null);
  const markup = reply?.ok && !reply.redirected ? await reply.text() : "The server cannot be reached, or you are signed out.";
  if (own === turn) result.innerHTML = markup;
}

form.addEventListener("input", () => (clearTimeout(timer), (timer = setTimeout(update, PAUSE_MS))));
// Enter here means "try it", not "save the sheet".
trial.addEventListener("keydown", (event) => event.key === "Enter" && event.target.matches("input") && (event.preventDefault(), update()));
update();
