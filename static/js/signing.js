// Signs the confirmed reports with one request each, and shows how far that has come.

const ASK_AGAIN_MS = 1000;
const MOST_FAILURES = 3;

const pause = () => new Promise((resume) => setTimeout(resume, ASK_AGAIN_MS));

async function step(form) {
  try {
    const response = await fetch(form.action, {
      method: "POST",
      headers: { Accept: "application/json" },
      body: new URLSearchParams(new FormData(form)),
      redirect: "manual",
    });
    return response.ok ? await response.json() : null;
  } catch {
    return null;
  }
}

/** The status keeps its element, and any unchanged text, so that a screen reader says news once. */
function show(html) {
  const answer = new DOMParser().parseFromString(html, "text/html");
  for (const part of answer.querySelectorAll("[data-step]")) {
    const shown = document.getElementById(part.id);
    if (shown.innerHTML !== part.innerHTML) shown.replaceChildren(...part.childNodes);
  }
}

function setInterrupted(is) {
  document.getElementById("go-on").hidden = document.getElementById("interrupted").hidden = !is;
}

async function signAll(form) {
  setInterrupted(false);
  for (let failures = 0; failures < MOST_FAILURES; ) {
    if (failures || form.querySelector("[data-busy]")) await pause();
    const answer = await step(form);
    if (answer?.url) return location.replace(answer.url);
    if (answer) show(answer.html);
    failures = answer ? 0 : failures + 1;
  }
  setInterrupted(true);
}

for (const field of document.querySelectorAll("[name=stepwise]")) field.disabled = false;
const form = document.getElementById("signing");
if (form) signAll(form);
