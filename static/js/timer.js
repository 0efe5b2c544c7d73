// Times the draining of one pack. It goes by the clock, so a hidden tab loses no time.

import { beep } from "./waiting.js";

let ticking;

export function offerTimer(box) {
  clearInterval(ticking);
  if (!box) return;
  const [clock, status] = ["timer", "status"].map((role) => box.querySelector(`[role=${role}]`));
  const length = Math.round(Number(box.dataset.minutes) * 60);

  function show(seconds) {
    clock.textContent = `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
  }

  box.querySelector("button").addEventListener("click", () => {
    const end = Date.now() + 1000 * length;
    clearInterval(ticking);
    status.textContent = "";
    show(length);
    ticking = setInterval(() => {
      const left = Math.max(0, Math.ceil((end - Date.now()) / 1000));
      show(left);
      if (left) return;
      clearInterval(ticking);
      status.textContent = box.dataset.over;
      beep();
    }, 200);
    document.getElementById("reading").focus();
  });
  show(length);
  box.hidden = false;
}
