// Sends each change to maintlib and shows the page that comes back. Nothing is worked out here.
"use strict";

const { token, mostBytes } = document.body.dataset;
const byId = (id) => document.getElementById(id);
const address = (path, more = {}) => `${path}?${new URLSearchParams({ token, ...more })}`;
let queue = Promise.resolve();
let waiting = 0;
let polling = false;

// Requests go one at a time and in order, and only the last answer is shown.
function send(path, body, { more = {}, quiet = false, then = () => {}, keep = false } = {}) {
  if (!quiet && ++waiting) byId("working").textContent = "Working…";
  queue = queue.then(async () => {
    let html = null;
    try {
      const answer = await fetch(address(path, quiet ? { quiet: 1 } : more), { method: "POST", body });
      byId("offline").hidden = answer.status !== 403;
      if (answer.headers.get("content-type")?.includes("html")) html = await answer.text();
    } catch {
      byId("offline").hidden = false;
    }
    if (quiet) return;
    if (keep && html) refusals.push(...parsed(html).querySelectorAll("#refusal"));
    if (--waiting) return;
    if (html) show(html);
    byId("working").textContent = "";
    then();
  });
}

const act = (name, values = {}, options = {}) => send(`/do/${name}`, JSON.stringify(values), options);

function parsed(html) {
  const template = document.createElement("template");
  template.innerHTML = html;
  return template.content;
}

// Of several files dropped together, each that was refused is named.
let refusals = [];

function show(html) {
  const fresh = parsed(html);
  if (refusals.length) {
    fresh.querySelector("#refusal")?.remove();
    fresh.querySelector("#files").parentElement.after(...refusals);
    refusals = [];
  }
  const focused = document.activeElement;
  morphChildren(byId("content"), fresh);
  if (focused !== document.body && !focused.isConnected) nextFocus(focused)?.focus({ preventScroll: true });
  showMarkedColumns();
  followBuild();
}

// In a wide table they can lie out of sight.
let marked = "";
function showMarkedColumns() {
  const headers = [...document.querySelectorAll("#rows th.used")];
  const before = marked;
  marked = headers.map((header) => header.textContent).join();
  if (!marked || marked === before) return;
  const box = headers[0].closest(".scroll");
  box.scrollLeft = Math.min(headers[0].offsetLeft, headers.at(-1).offsetLeft + headers.at(-1).offsetWidth - box.clientWidth);
}

// When the control in use has gone, the keyboard goes on from the next thing to do.
function nextFocus(gone) {
  const later = ["asked", "cancel", "download-pdf"].map(byId).find(Boolean);
  return (gone.id !== "files" && byId(gone.id)) || later || byId("outcome") || byId("files");
}

// Changes only what differs, so that focus, typing, scrolling and open lists stay as they are.
function morphChildren(parent, model) {
  let place = parent.firstChild;
  for (const wanted of [...model.childNodes]) {
    let twin = place;
    while (wanted.id && twin && twin.id !== wanted.id) twin = twin.nextSibling;
    if (twin && twin.nodeName === wanted.nodeName && twin.id === wanted.id) {
      while (place !== twin) place = removed(place);
      morph(twin, wanted);
      place = twin.nextSibling;
    } else {
      parent.insertBefore(wanted, place);
    }
  }
  while (place) place = removed(place);
}

function removed(node) {
  const next = node.nextSibling;
  node.remove();
  return next;
}

function morph(node, wanted) {
  if (node.nodeType !== Node.ELEMENT_NODE) {
    if (node.data !== wanted.data) node.data = wanted.data;
    return;
  }
  if (node.matches("[data-whole]")) {
    if (!node.isEqualNode(wanted)) node.replaceChildren(...wanted.childNodes);
    return;
  }
  const { value, checked } = wanted;
  const typing = node === document.activeElement && node.matches("textarea, [type=text]");
  const typed = node.value;
  for (const name of node.getAttributeNames()) {
    if (name !== "open" && !wanted.hasAttribute(name)) node.removeAttribute(name);
  }
  for (const { name, value } of wanted.attributes) {
    if (node.getAttribute(name) !== value) node.setAttribute(name, value);
  }
  morphChildren(node, wanted);
  if (node.matches("[type=checkbox], [type=radio]")) node.checked = checked;
  else if (node.matches("select, textarea, [type=text]") && node.id !== "pasted") {
    const shown = typing ? typed : value;
    if (node.value !== shown) node.value = shown;
  }
}

async function followBuild() {
  if (polling || !byId("building")?.hasAttribute("data-running")) return;
  polling = true;
  try {
    for (;;) {
      const build = await (await fetch(address("/progress"))).json();
      if (!build.running) break;
      if (byId("bar")) [byId("bar").value, byId("step").textContent] = [build.done, build.step];
      await new Promise((resume) => setTimeout(resume, 80));
    }
  } catch {
    byId("offline").hidden = false;
  }
  polling = false;
  act("refresh");
}

function upload(files) {
  for (const file of files) {
    const more = { name: file.name, size: file.size };
    send("/files", file.size > mostBytes ? "" : file, { more, keep: true, then: () => byId("asked")?.focus() });
  }
}

function valueOf(field) {
  const controls = [...field.querySelectorAll("input, select, textarea")];
  if (controls[0].type === "checkbox") return controls[0].checked;
  if (!field.hasAttribute("data-many")) return field.matches(".prose") ? controls[0].value : controls[0].value.trim();
  return controls.flatMap((control) => control.value.split("\n")).map((line) => line.trim()).filter(Boolean);
}

function tick(list) {
  const ticked = [...list.querySelectorAll("input:checked")].map((box) => box.value);
  if (ticked.length) act("tick", { column: list.dataset.column, ticked });
}

function use(control, options) {
  const { do: action, name, key, settings } = control.dataset;
  const value = control.value || (key ? "" : undefined);
  act(action, { name, key, value, settings: settings && JSON.parse(settings) }, options);
}

function entered(control, options) {
  const field = control.closest(".field[data-key]");
  if (control.dataset.do) use(control, options);
  else if (field) act("enter", { key: field.dataset.key, value: valueOf(field) }, options);
}

function showFault() {
  const control = document.querySelector("[aria-invalid]");
  control?.closest("details")?.setAttribute("open", "");
  (control || byId("asked"))?.focus();
}

// What is typed is kept at once, and worked on when the person pauses or moves on.
let pause;
document.addEventListener("input", ({ target }) => {
  if (target.id === "pasted") return sessionStorage.setItem("pasted", target.value);
  if (!target.matches("textarea, [type=text]")) return;
  entered(target, { quiet: true });
  clearTimeout(pause);
  pause = setTimeout(() => act("refresh"), 1200);
});

document.addEventListener("change", ({ target }) => {
  clearTimeout(pause);
  if (target.type === "file") {
    upload([...target.files]);
    target.value = "";
  } else if (target.closest(".ticks")) tick(target.closest(".ticks"));
  else entered(target);
});

document.addEventListener("click", ({ target }) => {
  const button = target.closest("button");
  if (!button) return;
  if (button.id === "show-fault") showFault();
  else if (button.dataset.tick) {
    const list = button.closest(".ticks");
    for (const box of list.querySelectorAll("input")) box.checked = button.dataset.tick === "all";
    tick(list);
  } else if (button.dataset.do) use(button, button.id === "build" ? { then: showFault } : {});
});

function usePasted(text) {
  sessionStorage.removeItem("pasted");
  upload([new File([text], "pasted.txt")]);
}

document.addEventListener("submit", (event) => {
  event.preventDefault();
  if (event.target.id === "paste") usePasted(byId("pasted").value);
});

document.addEventListener("paste", ({ target, clipboardData }) => {
  const text = clipboardData.getData("text/plain");
  if (byId("start") && !target.closest("textarea") && text.trim()) usePasted(text);
});

for (const name of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(name, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", name === "dragover");
    if (name === "drop") upload([...event.dataTransfer.files]);
  });
}

if (byId("pasted")) byId("pasted").value = sessionStorage.getItem("pasted") ?? "";
showMarkedColumns();
followBuild();
