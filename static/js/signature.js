// A signature drawn with a finger, a pen or a mouse, kept as an SVG path.

const LONGEST = 45000; // letters of the path

export function offerPad(pad) {
  const [area, path, field] = ["svg", "path", "input"].map((name) => pad.querySelector(name));
  const { width, height } = area.viewBox.baseVal;
  let pointer = null;

  function set(strokes) {
    field.value = strokes;
    path.setAttribute("d", strokes);
  }

  function point(event) {
    const box = area.getBoundingClientRect();
    const within = (share, most) => Math.round(Math.min(Math.max(share, 0), 1) * most);
    return `${within((event.clientX - box.left) / box.width, width)} ${within((event.clientY - box.top) / box.height, height)}`;
  }

  area.addEventListener("pointerdown", (event) => {
    if (pointer !== null || field.value.length > LONGEST) return;
    pointer = event.pointerId;
    area.setPointerCapture(pointer);
    set(`${field.value}M${point(event)}L${point(event)}`);
    field.form.elements.signing.value = "signed";
  });
  area.addEventListener("pointermove", (event) => {
    const next = `L${point(event)}`;
    if (event.pointerId === pointer && !field.value.endsWith(next) && field.value.length <= LONGEST) set(field.value + next);
  });
  area.addEventListener("lostpointercapture", (event) => event.pointerId === pointer && (pointer = null));
  pad.querySelector("button").addEventListener("click", () => set(""));
  set(field.value);
}
