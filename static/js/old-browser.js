// Tells a browser that cannot keep readings safely so, before it takes one. The plain form then
// saves each reading on the server at once. This file is in the JavaScript of 2009 on purpose.
(function () {
  var durable = window.IDBTransaction && "durability" in IDBTransaction.prototype;
  if (durable && window.BroadcastChannel && [].at) return;
  document.documentElement.setAttribute("data-browser", "old");
  var notice = document.getElementById("old-browser");
  if (notice) notice.hidden = false;

  // Release 1.0.0 may have left readings here, which this browser cannot send.
  var banner = document.getElementById("unsent");
  var left = [];
  try {
    for (var name in localStorage) {
      if (name.indexOf("fillcheck:reading:") === 0) left.push(JSON.parse(localStorage[name]));
    }
  } catch (error) {
    return;
  }
  left.sort(function (a, b) { return a.order - b.order; });
  left.forEach(function (item) {
    var line = banner.querySelector("ul").appendChild(document.createElement("li"));
    line.textContent = item.name + ": " + (item.text || item.lines.join("; "));
    banner.hidden = false;
  });
})();
