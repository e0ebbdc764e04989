
const PAGE_SIZE = 50;
const MARKS = { right: "Right", wrong: "Wrong", odd: "Odd" };
const [LANGUAGE, ...GLOSSES] = DATA.languages;
const QUESTIONS = DATA.questions;

// Each answer is stored by itself, so that saving one is quick and two tabs lose nothing.
const PREFIX = `gramprove:${DATA.id}:`;

function stored(key) {
  try {
    return JSON.parse(localStorage.getItem(PREFIX + key));
  } catch {
    return null;
  }
}

function store(key, value) {
  try {
    localStorage.setItem(PREFIX + key, JSON.stringify(value));
  } catch {
    byId("forgetful").hidden = false;
  }
}

/** For each question null, or its `judgement`, `correction` and `comment`. */
const answers = QUESTIONS.map((_, index) => stored(index));
const isComplaint = (index) => Boolean(answers[index]) && answers[index].judgement !== "right";
const FILTERS = { all: () => true, open: (index) => !answers[index], complaints: isComplaint };

let listed = []; // The indexes of the questions that pass the filter and the search.
let place = 0; // In `listed`.
let rows = new Map(); // Of the page in sight, by index.
let searchable = null;

function answer(index, value) {
  answers[index] = value;
  store(index, value);
  showProgress();
}

function showProgress() {
  const done = answers.filter(Boolean).length;
  byId("progress").value = done;
  byId("count").textContent = `${figure(done)} of ${figure(QUESTIONS.length)}`;
  byId("save").disabled = !done;
}

function drawEarlier({ sentence, judgement, correction }) {
  const quoted = (text) => make("bdi", { dir: LANGUAGE.direction }, text);
  return make(
    "p.earlier.faint", {}, "Earlier: ", quoted(sentence), `, marked ${judgement}`,
    correction && [" and corrected to: ", quoted(correction)],
  );
}

function drawGloss(text, number) {
  const { name, direction } = GLOSSES[number];
  // It stands on the sentence's side of the page, but runs in its own direction.
  return text && make(
    "p.gloss.faint", { dir: LANGUAGE.direction }, make("bdi", { dir: direction }, text),
    GLOSSES.length > 1 && make("bdi.language", {}, name),
  );
}

function drawField(index, key, label, dir, unchanged) {
  const input = make(`input.${key}`, { dir, lang: "", spellcheck: false, autocapitalize: "off" });
  input.value = answers[index][key] ?? unchanged;
  input.oninput = () => {
    const text = input.value.trim();
    answer(index, { ...answers[index], [key]: text === unchanged.trim() ? undefined : text });
  };
  return make("label", {}, make("span.faint", {}, label), input);
}

function drawWords(sentence, marked) {
  const runs = [];
  sentence.split(" ").forEach((word, at) => {
    const isMarked = marked.includes(at);
    if (runs.at(-1)?.isMarked === isMarked) runs.at(-1).text += ` ${word}`;
    else runs.push({ isMarked, text: word });
  });
  return runs.flatMap(({ isMarked, text }, at) => [at > 0 && " ", isMarked ? make("mark", {}, text) : text]);
}

function drawQuestion(index) {
  const { sentence, translations, trees, earlier, marked } = QUESTIONS[index];
  const chosen = answers[index]?.judgement;
  const buttons = Object.entries(MARKS).map(([judgement, label]) => {
    const onclick = () => mark(index, judgement === chosen ? null : judgement);
    return make(`button.${judgement}`, { ariaPressed: String(judgement === chosen), onclick }, label);
  });
  const row = make(
    `article.question${chosen ? `.${chosen}` : ""}`, { tabIndex: -1 },
    make("span.number.faint", {}, figure(index + 1)),
    make(
      "div", {},
      // A browser that translated the page would hide the very faults that are looked for.
      make("p.sentence", { dir: LANGUAGE.direction, lang: "", translate: false },
        sentence ? drawWords(sentence, marked) : make("i.faint", {}, "(no words)")),
      translations.map(drawGloss),
      earlier.map(drawEarlier),
      DATA.showsTrees && trees.map((tree) => make("p.tree.faint", {}, tree)),
    ),
    make("div.marks", {}, buttons),
    isComplaint(index) && make(
      "div.amend", {},
      drawField(index, "correction", "Correction", LANGUAGE.direction, sentence),
      drawField(index, "comment", "Comment", "auto", ""),
    ),
  );
  row.addEventListener("focusin", () => highlight(listed.indexOf(index)));
  rows.set(index, row);
  return row;
}

function drawPage() {
  const page = Math.floor(place / PAGE_SIZE);
  const pages = Math.ceil(listed.length / PAGE_SIZE);
  rows = new Map();
  const drawn = listed.slice(page * PAGE_SIZE, (page + 1) * PAGE_SIZE).map(drawQuestion);
  const nothing = QUESTIONS.length ? "No sentence matches." : "There is nothing to judge.";
  byId("questions").replaceChildren(...(drawn.length ? drawn : [make("p.empty.faint", {}, nothing)]));
  byId("pager").hidden = pages < 2;
  byId("page").textContent = `Page ${figure(page + 1)} of ${figure(pages)}`;
  byId("previous").disabled = page === 0;
  byId("next").disabled = page + 1 >= pages;
  byId("previous").onclick = () => moveTo((page - 1) * PAGE_SIZE);
  byId("next").onclick = () => moveTo((page + 1) * PAGE_SIZE);
}

function redraw(index) {
  rows.get(index)?.replaceWith(drawQuestion(index));
  highlight(place);
}

function highlight(target) {
  place = target;
  for (const [index, row] of rows) row.classList.toggle("current", index === listed[place]);
}

function moveTo(target) {
  if (!listed.length) return;
  place = Math.max(0, Math.min(target, listed.length - 1));
  if (!rows.has(listed[place])) drawPage();
  highlight(place);
  const row = rows.get(listed[place]);
  row.focus({ preventScroll: true });
  row.scrollIntoView({ block: "nearest" });
}

function mark(index, judgement) {
  // What was typed is kept through a slip of the finger, though only a complaint exports it.
  answer(index, judgement && { ...answers[index], judgement });
  redraw(index);
  moveTo(listed.indexOf(index) + (judgement === "right" ? 1 : 0));
  if (isComplaint(index)) rows.get(index).querySelector(".correction").focus();
}

function moveToOpen() {
  const later = listed.findIndex((index, at) => at > place && !answers[index]);
  const found = later >= 0 ? later : listed.findIndex(FILTERS.open);
  if (found >= 0) moveTo(found);
}

function applyFilter() {
  const wanted = folded(byId("search").value.trim());
  if (wanted) searchable ??= QUESTIONS.map((q) => folded([q.sentence, ...q.translations].join("\n")));
  listed = [...QUESTIONS.keys()]
    .filter(FILTERS[byId("filter").value])
    .filter((index) => !wanted || searchable[index].includes(wanted));
  place = 0;
  drawPage();
  highlight(0);
}

function save() {
  const judgements = answers.flatMap((given, index) => {
    const { sentence, trees } = QUESTIONS[index];
    const said = isComplaint(index) ? given : { judgement: given?.judgement };
    return given ? trees.map((tree) => ({ tree, sentence, ...said })) : [];
  });
  const speaker = byId("speaker").value.trim();
  const review = { format: DATA.format, version: DATA.version, language: LANGUAGE.name, speaker, judgements };
  const file = new Blob([JSON.stringify(review, null, 1), "\n"], { type: "application/json" });
  make("a", { href: URL.createObjectURL(file), download: `${LANGUAGE.name}.review.json` }).click();
}

const KEYS = {
  1: () => mark(listed[place], "right"),
  2: () => mark(listed[place], "wrong"),
  3: () => mark(listed[place], "odd"),
  0: () => mark(listed[place], null),
  N: moveToOpen,
  ArrowDown: () => moveTo(place + 1),
  ArrowUp: () => moveTo(place - 1),
};

function actionFor(event) {
  if (isShortcut(event) || event.isComposing || !listed.length) return null;
  if (isTyping(event)) {
    if (event.key === "Enter" && event.target.closest(".amend")) return KEYS.ArrowDown;
    return ["Enter", "Escape"].includes(event.key) ? () => moveTo(place) : null;
  }
  // The key's place on the keyboard serves where the layout has other letters and digits.
  const action = KEYS[event.key] ?? KEYS[event.key.toUpperCase()] ?? KEYS[event.code.replace(/^(Digit|Key)/, "")];
  // A key that is held down must not judge sentences that nobody has read.
  return event.repeat && !event.key.startsWith("Arrow") ? null : action;
}

addEventListener("keydown", (event) => {
  const action = actionFor(event);
  if (!action) return;
  event.preventDefault();
  action();
});

addEventListener("storage", ({ key }) => {
  const index = key?.startsWith(PREFIX) ? Number(key.slice(PREFIX.length)) : NaN;
  if (!(index in answers)) return;
  answers[index] = stored(index);
  redraw(index);
  showProgress();
});

byId("speaker").value = stored("speaker") ?? "";
byId("speaker").oninput = ({ target }) => store("speaker", target.value);
byId("search").oninput = applyFilter;
byId("filter").onchange = applyFilter;
byId("save").onclick = save;
applyFilter();
showProgress();
if (answers[0]) moveToOpen();
