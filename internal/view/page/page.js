"use strict";
const byId = (id) => document.getElementById(id);
let lines = [], matches = [], first = 0;

// Runs a machine, and calls visit(step, tape, head, state) before each step.
function run(machine, steps, visit) {
  const rows = machine.split("_"), tape = new Uint8Array(2 * steps + 1);
  for (let step = 0, head = steps, state = 0; step < steps; step++) {
    visit(step, tape, head, state);
    const rule = rows[state].substr(3 * tape[head], 3);
    state = rule.charCodeAt(2) - 65;
    if (state < 0 || state >= rows.length) return;
    tape[head] = +rule[0];
    head += rule[1] === "R" ? 1 : -1;
  }
}

function draw(canvas, machine, width, height, limit) {
  let lo = Infinity, hi = 0, steps = 0;
  run(machine, limit, (step, tape, head) => { lo = Math.min(lo, head); hi = Math.max(hi, head); steps++; });
  const stride = Math.ceil(steps / height), top = machine.split("_")[0].length / 3 - 1;
  const wide = Math.min(width / (hi - lo + 1), 12), tall = Math.min(Math.floor(height / Math.ceil(steps / stride)), 12);
  const left = (width - wide * (hi - lo + 1)) / 2;
  Object.assign(canvas, { width, height });
  const pen = canvas.getContext("2d");
  run(machine, limit, (step, tape, head, state) => {
    for (let cell = lo; step % stride === 0 && cell <= hi; cell++) {
      if (cell !== head && !tape[cell]) continue;
      pen.fillStyle = cell === head ? colours[state] : `hsl(0 0% ${100 * tape[cell] / top}%)`;
      pen.fillRect(Math.floor(left + (cell - lo) * wide), step / stride * tall, Math.ceil(wide), tall);
    }
  });
}

// Draws only the tapes at which the head steps onto a new cell.
function drawRecords(canvas, machine, size, limit) {
  const rows = [], top = machine.split("_")[0].length / 3 - 1;
  let lo = Infinity, hi = -1;
  run(machine, limit, (step, tape, head, state) => {
    if (head >= lo && head <= hi || rows.length === size) return;
    lo = Math.min(lo, head);
    hi = Math.max(hi, head);
    rows.push({ lo, head, state, cells: tape.slice(lo, hi + 1) });
  });
  Object.assign(canvas, { width: rows.length, height: rows.length });
  const pen = canvas.getContext("2d");
  rows.forEach((row, y) => row.cells.forEach((symbol, i) => {
    pen.fillStyle = row.lo + i === row.head ? colours[row.state] : `hsl(0 0% ${100 * symbol / top}%)`;
    pen.fillRect(row.lo + i - lo, y, 1, 1);
  }));
}

function showKinds() {
  for (const link of document.querySelectorAll(".kinds a")) {
    const canvas = document.createElement("canvas");
    drawRecords(canvas, link.title, 120, 300000);
    link.replaceChildren(canvas);
  }
  for (const button of document.querySelectorAll(".kinds button")) {
    button.disabled = false;
    button.onclick = () => {
      byId("search").value = `[guess: ${button.textContent}]`;
      search();
      byId("search").scrollIntoView();
    };
  }
}

function rowFor(line) {
  const [machine, ...cells] = line.split("\t"), row = document.createElement("tr");
  const canvas = row.insertCell().appendChild(document.createElement("canvas"));
  let large = false;
  const redraw = () => large ? draw(canvas, machine, 320, 400, 20000) : draw(canvas, machine, 96, 64, 1024);
  canvas.onclick = () => { large = !large; redraw(); };
  redraw();
  const link = row.insertCell().appendChild(document.createElement("a"));
  link.href = "https://bbchallenge.org/" + machine;
  link.textContent = machine;
  for (const text of cells) row.insertCell().textContent = text;
  return row;
}

function show(from) {
  first = from;
  const shown = matches.slice(first, first + pageSize);
  byId("machines").replaceChildren(...shown.map(rowFor));
  byId("count").textContent = shown.length ? `${first + 1} to ${first + shown.length} of ${matches.length}` : "No machine matches.";
  byId("previous").disabled = first === 0;
  byId("next").disabled = first + pageSize >= matches.length;
}

// Every word must be found, and what is in square brackets is one word. A status must be the whole status, so "halt" leaves out "nonhalt".
function search() {
  const words = (byId("search").value.match(/\[[^\]]*\]|\S+/g) ?? []).map((word) =>
    new RegExp(/^(non)?halt$/i.test(word) ? `\t${word}\t` : word.replace(/[^\w]/g, "\\$&"), "i"));
  matches = words.length ? lines.filter((line) => words.every((word) => word.test(line))) : lines;
  show(0);
}

async function load() {
  const text = atob(byId("packed").textContent), bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  const reader = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")).pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = "", part; !(part = await reader.read()).done;) {
    const whole = (rest + part.value).split("\n");
    rest = whole.pop();
    for (const line of whole) lines.push(line);
  }
  byId("packed").remove();
  byId("search").disabled = false;
  byId("search").oninput = search;
  byId("previous").onclick = () => show(first - pageSize);
  byId("next").onclick = () => show(first + pageSize);
  search();
  showKinds();
}

load();
