// The alignment editor. The table's rows are its only data (see render/alignment.py).
//
//   sentence   { line, text }: its line from 1, or 0 if it was typed here
//   bead       { sides: [source sentences, target sentences], probability, confirmed }
//
// Every change swaps a run of rows for new ones, so it is undone by swapping them back. None costs more on a long page.
"use strict";

const table = document.querySelector("table");
const languages = table.dataset.languages.split(" ");
const doubtfulBelow = Number(table.dataset.doubtfulBelow);
const rows = [...table.querySelectorAll("tbody tr")];
const done = [];
const undone = [];
let lastSaved; // the newest change when a file was last saved
let index = 0; // the selected row
let side = 0; // the selected column
let editing = false;

// Rows and beads

const isMark = (sentence) => ["", "<p>", "<P>"].includes(sentence.text);
const isEmpty = (bead) => bead.sides.every((sentences) => sentences.length === 0);
const onlyMarks = (bead) => bead.sides.flat().every(isMark);
const probabilityOf = (bead) => (bead.confirmed ? 1 : bead.probability);
const byPerson = (sides) => ({ sides, probability: 0, confirmed: true });

function readCell(cell) {
  return [...cell.children].map((element) => ({
    line: Number(element.dataset.line ?? 0),
    text: element.dataset.text ? JSON.parse(element.dataset.text) : element.textContent,
  }));
}

function readRow(row) {
  const sides = [readCell(row.children[0]), readCell(row.children[1])];
  return { sides, probability: Number(row.dataset.p), confirmed: row.className === "confirmed" };
}

function makeRow(bead) {
  const row = document.createElement("tr");
  const paired = bead.sides.every((sentences) => sentences.length > 0);
  const kind = bead.probability < doubtfulBelow ? "doubtful" : paired ? "sure" : "unmatched";
  row.className = bead.confirmed ? "confirmed" : kind;
  row.dataset.p = bead.probability;
  bead.sides.forEach((sentences, column) => {
    const cell = Object.assign(row.insertCell(), { lang: languages[column], dir: "auto" });
    for (const sentence of sentences) {
      const element = cell.appendChild(document.createElement("p"));
      element.textContent = sentence.text;
      element.classList.toggle("mark", isMark(sentence));
      if (sentence.line) element.dataset.line = sentence.line;
    }
  });
  row.insertCell().textContent = bead.confirmed ? "✓" : bead.probability.toFixed(2);
  return row;
}

// The sentences of the rows from `first` to `last`, as the two sides of one bead.
function sidesOf(first, last) {
  const beads = rows.slice(first, last + 1).map(readRow);
  return [0, 1].map((column) => beads.flatMap((bead) => bead.sides[column]));
}

// The nearest row in a direction (1 or -1) that passes a test, or -1.
function find(direction, test) {
  for (let at = index + direction; rows[at]; at += direction) if (test(rows[at])) return at;
  return -1;
}

const neighbour = (direction) => find(direction, (row) => !onlyMarks(readRow(row)));
const isShown = (row) => !(table.classList.contains("hiding") && row.className === "sure");
const isDoubtful = (row) => row.className === "doubtful";

// Selecting

function showStatus(message = "") {
  const count = (kind) => `${rows.filter((row) => row.className === kind).length.toLocaleString("en")} ${kind}`;
  const counts = ["doubtful", "unmatched", "confirmed"].map(count).join(", ");
  const place = `Row ${Math.min(index + 1, rows.length).toLocaleString("en")} of ${rows.length.toLocaleString("en")}`;
  document.getElementById("status").textContent = `${message} ${place}: ${counts}.`.trim();
}

function select(row, column = side, block = "nearest") {
  if (!rows[row]) return;
  table.querySelector(".selected")?.classList.remove("selected");
  index = row;
  side = column;
  rows[index].children[side].classList.add("selected");
  if (block) rows[index].scrollIntoView({ block });
  showStatus();
}

function goToDoubtful(direction) {
  const next = find(direction, isDoubtful);
  if (next >= 0) select(next, side, "center");
  else showStatus(`No doubtful row ${direction > 0 ? "below" : "above"}.`);
}

// Changing

function swap(first, outgoing, incoming, selected) {
  table.querySelector(".selected")?.classList.remove("selected");
  // Each new row goes into the group of the row that it replaces, so that the groups stay small.
  incoming.forEach((row, at) => outgoing[Math.min(at, outgoing.length - 1)].before(row));
  for (const row of outgoing) row.remove();
  rows.splice(first, outgoing.length, ...incoming);
  select(Math.min(selected, rows.length - 1));
}

function change(first, last, beads, selected = first) {
  const before = rows.slice(first, last + 1);
  const after = beads.filter((bead) => !isEmpty(bead)).map(makeRow);
  if (after.length === 0) return;
  after.forEach((row, at) => before[at]?.id && (row.id = before[at].id)); // the plot links to these
  done.push({ first, before, after, selectedBefore: index, selectedAfter: selected });
  undone.length = 0;
  swap(first, before, after, selected);
}

function undo() {
  const last = done.pop();
  if (!last) return showStatus("Nothing to undo.");
  undone.push(last);
  swap(last.first, last.after, last.before, last.selectedBefore);
}

function redo() {
  const last = undone.pop();
  if (!last) return showStatus("Nothing to redo.");
  done.push(last);
  swap(last.first, last.before, last.after, last.selectedAfter);
}

function merge() {
  const next = neighbour(1);
  if (next < 0) return showStatus("There is no row below.");
  change(index, next, [byPerson(sidesOf(index, next))]);
}

function split() {
  const sides = sidesOf(index, index);
  const rest = byPerson(sides.map((sentences) => sentences.slice(1)));
  if (isEmpty(rest)) return showStatus("No side has two sentences to split.");
  change(index, index, [byPerson(sides.map((sentences) => sentences.slice(0, 1))), rest]);
}

function unpair() {
  const [source, target] = sidesOf(index, index);
  change(index, index, [byPerson([source, []]), byPerson([[], target])]);
}

// Moves the selected cell's first sentence up (-1) or its last one down (1). Past the page's end it gets a new row.
function shift(direction) {
  const here = sidesOf(index, index);
  if (here[side].every(isMark)) return showStatus("This cell has no sentence to shift.");
  const other = neighbour(direction) < 0 ? index : neighbour(direction);
  if (direction > 0) {
    const below = sidesOf(index + 1, other);
    below[side].unshift(...here[side].splice(here[side].findLastIndex((sentence) => !isMark(sentence))));
    change(index, other, [byPerson(here), byPerson(below)]);
  } else {
    const above = sidesOf(other, index - 1);
    above[side].push(...here[side].splice(0, here[side].findIndex((sentence) => !isMark(sentence)) + 1));
    change(other, index, [byPerson(above), byPerson(here)], other + 1);
  }
}

function confirmRow() {
  const bead = readRow(rows[index]);
  change(index, index, [{ ...bead, confirmed: !bead.confirmed }]);
}

// Typing happens in a copy of the row, so that the original is still there for Esc and for undo.
function edit(sentence = 0) {
  const original = rows[index];
  const bead = readRow(original);
  if (bead.sides[side].length === 0) bead.sides[side].push({ line: 0, text: "" });
  const draft = makeRow(bead);
  const cell = draft.children[side];
  for (const element of cell.children) Object.assign(element, { contentEditable: "plaintext-only", className: "" });
  original.replaceWith(draft);
  editing = true;
  cell.children[sentence].focus();
  getSelection().collapse(cell.children[sentence], cell.children[sentence].childNodes.length);

  function finish(keep) {
    if (!editing) return;
    editing = false;
    const typed = readCell(cell).map(({ line, text }) => ({ line, text: text.trim() }));
    draft.replaceWith(original);
    if (!keep || JSON.stringify(typed) === JSON.stringify(bead.sides[side])) return;
    bead.sides[side] = typed.filter(({ line, text }) => line || text);
    change(index, index, [byPerson(bead.sides)]);
  }
  cell.addEventListener("focusout", (event) => cell.contains(event.relatedTarget) || !document.hasFocus() || finish(true));
  cell.addEventListener("keydown", (event) => {
    const saves = (event.ctrlKey || event.metaKey) && event.key === "s";
    if (event.isComposing || !(saves || ["Enter", "Escape"].includes(event.key))) return; // an input method uses Enter
    event.preventDefault();
    if (!saves) event.stopPropagation();
    finish(event.key !== "Escape");
  });
}

// Saving, in the formats of formats/bead_writers.py

const withoutMarks = (sentences) => sentences.filter((sentence) => !isMark(sentence));
const joined = (sentences) => sentences.map((sentence) => sentence.text).join(" ");

function asTsv(beads) {
  const cell = (sentences) => joined(sentences.length === 1 ? sentences : withoutMarks(sentences));
  const oneLine = (text) => text.replace(/[\t\n\v\f\r\x1c-\x1e\x85\u2028\u2029]/g, " ");
  return beads.map((bead) => `${bead.sides.map(cell).map(oneLine).join("\t")}\t${probabilityOf(bead).toFixed(4)}\n`);
}

function asBeads(beads) {
  const list = (sentences) => `[${sentences.flatMap(({ line }) => (line ? [line - 1] : [])).join(", ")}]`;
  return beads.map((bead) => `${bead.sides.map(list).join(":")}:${probabilityOf(bead).toFixed(4)}\n`);
}

function asTmx(beads) {
  const entities = { "&": "&amp;", "<": "&lt;", ">": "&gt;" };
  const xml = (text) => text.replace(/[&<>\0-\x08\x0b-\x1f\ufffe\uffff]/g, (character) => entities[character] ?? " ");
  const variant = (sentences, column) =>
    `  <tuv xml:lang="${languages[column]}"><seg>${xml(joined(withoutMarks(sentences)))}</seg></tuv>\n`;
  const unit = (bead) =>
    `<tu>\n  <prop type="x-probability">${probabilityOf(bead).toFixed(4)}</prop>\n${bead.sides.map(variant).join("")}</tu>\n`;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>\n<tmx version="1.4">\n',
    `<header creationtool="hdcore" creationtoolversion="${table.dataset.version}" segtype="sentence" o-tmf="hdcore" `,
    `adminlang="en" srclang="${languages[0]}" datatype="plaintext"/>\n<body>\n`,
    ...beads.filter((bead) => !onlyMarks(bead)).map(unit),
    "</body>\n</tmx>\n",
  ];
}

function save(ending, write, chosenRows = rows) {
  const link = document.createElement("a");
  link.download = `${table.dataset.name.replace(/\.[^.]*$/, "") || "alignment"}.${ending}`;
  link.href = URL.createObjectURL(new Blob([write(chosenRows.map(readRow)).join("")]));
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000); // by then the download has begun
  if (write !== asBeads) lastSaved = done.at(-1); // line numbers do not hold edited text
  showStatus(`Saved ${link.download}.`);
}

// Keys and buttons

const commands = {
  up: () => select(find(-1, isShown)),
  down: () => select(find(1, isShown)),
  left: () => select(index, 0),
  right: () => select(index, 1),
  previousDoubtful: () => goToDoubtful(-1),
  nextDoubtful: () => goToDoubtful(1),
  shiftUp: () => shift(-1),
  shiftDown: () => shift(1),
  confirm: confirmRow,
  merge,
  split,
  unpair,
  edit,
  undo,
  redo,
  saveTmx: () => save("tmx", asTmx),
  saveTsv: () => save("tsv", asTsv),
  saveBeads: () => save("beads", asBeads),
  saveAnchors: () => save("anchors", asBeads, rows.filter((row) => row.className === "confirmed")),
};

const keys = {
  arrowup: "up",
  arrowdown: "down",
  arrowleft: "left",
  arrowright: "right",
  "shift+arrowup": "shiftUp",
  "shift+arrowdown": "shiftDown",
  p: "previousDoubtful",
  n: "nextDoubtful",
  " ": "confirm",
  m: "merge",
  s: "split",
  u: "unpair",
  enter: "edit",
  z: "undo",
  y: "redo",
  "ctrl+z": "undo",
  "ctrl+y": "redo",
  "ctrl+shift+z": "redo",
  "ctrl+s": "saveTmx",
};

document.addEventListener("keydown", (event) => {
  const pressesControl = event.target.closest("button, input") && [" ", "Enter"].includes(event.key);
  if (editing || pressesControl || event.altKey || rows.length === 0) return;
  // With a Devanagari keyboard the key marked M types another letter, so its place on the keyboard is used.
  const key = /^[ -~]+$/.test(event.key) ? event.key : event.code.replace("Key", "");
  const name = `${event.ctrlKey || event.metaKey ? "ctrl+" : ""}${event.shiftKey ? "shift+" : ""}${key.toLowerCase()}`;
  if (!Object.hasOwn(keys, name)) return;
  event.preventDefault();
  commands[keys[name]]();
});

for (const button of document.querySelectorAll("button")) {
  button.disabled = rows.length === 0;
  button.addEventListener("click", (event) => {
    if (event.detail > 0) button.blur(); // after a mouse click, Space and Enter still act on the row
    commands[button.dataset.command]();
  });
}

table.addEventListener("click", (event) => {
  const cell = event.target.closest("tbody td");
  if (cell && !editing) select(rows.indexOf(cell.parentNode), Math.min(cell.cellIndex, 1), null);
});

table.addEventListener("dblclick", (event) => {
  const cell = event.target.closest(".selected");
  if (cell && !editing) edit(Math.max([...cell.children].indexOf(event.target), 0));
});

document.getElementById("hide").addEventListener("change", (event) => {
  table.classList.toggle("hiding", event.target.checked);
  event.target.blur();
  select(index, side, "center");
});

addEventListener("hashchange", () => select(rows.findIndex((row) => `#${row.id}` === location.hash), side, "center"));
addEventListener("beforeunload", (event) => done.at(-1) !== lastSaved && event.preventDefault());

select(0, 0, null);
showStatus();
