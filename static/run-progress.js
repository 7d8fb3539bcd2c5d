// Follows a Monte Carlo run that is under way, and shows the page again once it has ended.

const PAUSE_MS = 600;
const form = document.querySelector("[data-poll]");

async function poll() {
  const run = await fetch(form.dataset.poll).then((reply) => reply.json()).catch(() => null);
  if (run && !["queued", "running"].includes(run.status)) return location.reload();
  const progress = run?.status === "running" ? `Running: ${Math.floor(100 * run.progress)} %` : "Waiting for a worker…";
  form.querySelector("[role=status]").textContent = run ? progress : "The server cannot be reached.";
  if (run) form.querySelector("progress").value = run.progress;
  setTimeout(poll, PAUSE_MS);
}

if (form) poll();
