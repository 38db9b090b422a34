// Keeps a run's progress current, and opens the report when it is ready.

const PAUSE_MS = 1000;

async function check() {
  // A finished run redirects. That is left to the reload, so that its page is made only once.
  const response = await fetch(location.href, { redirect: "manual" });
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  const [progress, standing] = ["progress", "standing"].map((id) => page.getElementById(id));
  if (!progress || !standing) {
    location.reload();
    return;
  }
  document.getElementById("progress")?.replaceWith(progress);
  const shown = document.getElementById("standing");
  if (shown && shown.textContent !== standing.textContent) {
    shown.textContent = standing.textContent;
  }
  wait();
}

function wait() {
  setTimeout(() => check().catch(wait), PAUSE_MS);
}

wait();
