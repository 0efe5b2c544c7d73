// Counts what a user does: each click, and each stretch of typing into one field up to Enter.
(() => {
  const count = () => (sessionStorage.actions = Number(sessionStorage.actions ?? 0) + 1);
  let typingIn = null;
  addEventListener("pointerdown", (event) => event.isTrusted && count(), true);
  addEventListener("beforeinput", (event) => {
    if (event.inputType === "insertLineBreak") return;
    if (event.target !== typingIn) count();
    typingIn = event.target;
  }, true);
  addEventListener("keydown", (event) => {
    if (event.key === "Enter" && event.target !== typingIn) count();
    if (event.key === "Enter") typingIn = null;
  }, true);
})();
