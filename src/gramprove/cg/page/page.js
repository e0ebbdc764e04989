
const SCOPES = { lexicon: "the lexicon's words", pipeline: "what the pipeline can give it" };
const BLOCKS_PER_CHUNK = 150;
const LINE_PIXELS = 20;
const { files: FILES, rules: RULES, fired: FIRED } = DATA;

// A block is a statement, or a line between statements, with its rules and findings.
const BLOCKS = [];
FILES.forEach((file, number) => {
  file.lines = file.text.split("\n");
  file.blockAt = [];
  let block = null;
  for (let line = 1, end = 0; line <= file.lines.length; line++) {
    if (line > end || line in file.statements) {
      BLOCKS.push((block = { file: number, first: line, rules: [], findings: [], isOpen: false }));
      end = file.statements[line] ?? line;
    }
    block.last = line;
    file.blockAt[line] = block;
  }
});
const blockAt = ({ file, line }) => FILES[file]?.blockAt[Math.min(line, FILES[file].lines.length)];
const linesOf = (block) => FILES[block.file].lines.slice(block.first - 1, block.last);
RULES.forEach((rule, index) => blockAt(rule).rules.push(Object.assign(rule, { fired: FIRED?.[index] })));
for (const finding of DATA.findings) blockAt(finding).findings.push(finding);

const hasVerdict = (verdict) => (block) => block.rules.some((rule) => rule.verdict === verdict);
const FILTERS = {
  all: () => true,
  live: hasVerdict("live"),
  dead: hasVerdict("dead"),
  unknown: hasVerdict("unknown"),
  idle: (block) => block.rules.some((rule) => rule.fired === 0),
  findings: (block) => block.findings.some(({ code }) => ["", code].includes(byId("code").value)),
};

// Drawing one block

const fragmentOf = ({ file, line }) => `#${file ? `F${file}` : ""}L${line}`;

function link(place, from) {
  const label = place.file === from.file ? `line ${place.line}` : `${FILES[place.file].name}:${place.line}`;
  return make("a", { href: fragmentOf(place) }, label);
}

const ruleLinks = (indexes, from) => indexes.map((index, at) => [at > 0 && ", ", link(RULES[index], from)]);
const prose = (text) => text.split(/`([^`]+)`/).map((part, at) => (at % 2 ? make("code", {}, part) : part));

function drawLine(file, number) {
  const text = file.lines[number - 1];
  const cut = text.length - (file.comments[number] ?? 0);
  const keyword = (number in file.statements && text.match(/^\s*[A-Z][A-Z-]+(?![^\s:;])/)?.[0]) || "";
  const line = make(
    "div.line", {}, keyword && make("b", {}, keyword), text.slice(keyword.length, cut),
    cut < text.length && make("span.faint", {}, text.slice(cut)),
  );
  line.dataset.line = number;
  return line;
}

function drawFinding(finding) {
  const { code, severity, message, related, notes, help } = finding;
  const bare = related.filter((place) => !place.message);
  return make(
    `div.finding.${severity}`, {},
    make("p", {}, make("b", { title: severity }, code), " ", prose(message)),
    related.map((place) => place.message && make("p", {}, link(place, finding), " ", prose(place.message))),
    bare.length > 0 && make("p", {}, "see ", bare.map((place, at) => [at > 0 && ", ", link(place, finding)])),
    [...notes, help && `help: ${help}`].map((note) => note && make("p.faint", {}, prose(note))),
  );
}

/** One row of cohorts. What the other row lacks is drawn as the element `changed`. */
function drawCohorts(label, row, views, others, changed, target) {
  const cards = views.map(([number, head, readings, remarks, endsWindow], column) => {
    const [, twinHead, twinReadings = [], twinRemarks = []] = others.find((view) => view[0] === number) ?? [];
    const card = make(
      "div.cohort", { title: endsWindow ? "The window ends here" : "" },
      make(head === twinHead ? "div" : changed, {}, head),
      readings.map((text) => make(twinReadings.includes(text) ? "div" : changed, {}, text)),
      remarks.map((text) => make(twinRemarks.includes(text) ? "div.faint" : changed, {}, text)),
    );
    card.classList.toggle("target", number === target);
    card.classList.toggle("last", endsWindow);
    card.classList.add(label);
    card.style.gridArea = `${row} / ${column + 2}`;
    return card;
  });
  return [make("span", { style: `grid-area: ${row} / 1` }, label), cards];
}

function drawScene(rule) {
  const { before, target, earlier, variables } = rule.scene;
  const after = rule.scene.after.map((view) => before.find(([number]) => number === view) ?? view);
  return [
    make(
      "div.scene", {},
      drawCohorts("before", 1, before, after, "del", target),
      drawCohorts("after", 2, after, before, "ins", target),
    ),
    variables.length > 0 && make("p.faint", {}, `The input sets the variables ${variables.join(", ")}.`),
    earlier.length > 0 && make("p.faint", {}, "The input has already been through ", ruleLinks(earlier, rule), "."),
  ];
}

function explanation(rule) {
  if (rule.text) {
    const source = rule.evidence === "corpus" ? "this sentence of the corpus" : "this text";
    return make("p", {}, `It fires on ${source}: `, make("q", {}, rule.text));
  }
  if (rule.verdict === "live") return make("p", {}, "It fires on this input.");
  if (rule.verdict === "unknown") return make("p", {}, "Neither a witness nor a proof was found: ", prose(rule.reason));
  const input = SCOPES[rule.scope] ?? "any input";
  return [
    make("p", {}, `It cannot fire on ${input}: `, prose(rule.reason)),
    rule.blockers.length > 0 && make(
      "p.blockers", {}, "Blocked by ", ruleLinks(rule.blockers, rule), ".",
      rule.scene && (rule.alone ? " On its own it would do this." : " Otherwise it would do this."),
    ),
  ];
}

function drawEvidence(rule) {
  return make(
    "div.evidence", {}, explanation(rule), rule.scene && drawScene(rule),
    rule.witness && make("details", {}, make("summary", {}, "The input for vislcg3"), make("pre", {}, rule.witness)),
  );
}

function drawBlock(block) {
  const checked = block.rules.filter((rule) => rule.verdict);
  const worst = ["dead", "unknown", "live"].find((verdict) => hasVerdict(verdict)(block));
  const badges = block.rules.map(({ verdict, fired }) => [
    FIRED && make("span.fired.faint", { title: "Firings on the corpus" }, `${figure(fired)}×`),
    verdict && make(`button.verdict.${verdict}`, { ariaExpanded: String(block.isOpen) }, verdict),
  ]);
  const text = make(
    "div.text", {},
    make("div.lines", {}, linesOf(block).map((_, at) => drawLine(FILES[block.file], block.first + at))),
    badges.length > 0 && make("div.badges", {}, badges),
  );
  const evidence = make("div", {}, block.isOpen && checked.map(drawEvidence));
  text.onclick = ({ target }) => {
    const isSelecting = !getSelection().isCollapsed && !target.matches("button");
    if (isSelecting) return;
    block.isOpen = !block.isOpen;
    for (const button of text.querySelectorAll("button")) button.ariaExpanded = String(block.isOpen);
    evidence.replaceChildren(...(block.isOpen ? checked.map(drawEvidence) : []));
  };
  block.element = make(`div.block${worst ? `.${worst}` : ""}`, {}, text, block.findings.map(drawFinding), evidence);
  return block.element;
}

// The list of blocks. A chunk of it is empty until it comes near the screen.

let chunks = [];
let filter = "all";
const nearScreen = new IntersectionObserver(
  (entries) => entries.forEach((entry) => entry.isIntersecting && fill(entry.target)),
  { rootMargin: "1500px" },
);

function fill(chunk) {
  if (!chunk || chunk.firstChild) return;
  chunk.append(...chunk.blocks.map(drawBlock));
  chunk.style.height = "";
}

function searchable(block) {
  const said = block.findings.flatMap(({ code, message }) => [code, message]);
  return (block.searchable ??= folded([linesOf(block).join(" ").replace(/\s+/g, " "), ...said].join("\n")));
}

function listed() {
  const wanted = folded(byId("search").value.trim().replace(/\s+/g, " "));
  const line = /^\d+$/.test(wanted) ? Number(wanted) : 0;
  const isFound = (block) => (block.first <= line && line <= block.last) || searchable(block).includes(wanted);
  return BLOCKS.filter((block) => FILTERS[filter](block) && (!wanted || isFound(block)));
}

function drawList() {
  const blocks = listed();
  const isFiltered = blocks.length < BLOCKS.length;
  const parts = [];
  nearScreen.disconnect();
  chunks = [];
  for (const block of blocks) {
    const isNewFile = chunks.at(-1)?.blocks[0].file !== block.file;
    if (isNewFile && FILES.length > 1) parts.push(make("h2", {}, FILES[block.file].name));
    if (isNewFile || chunks.at(-1).blocks.length === BLOCKS_PER_CHUNK) {
      chunks.push(make("div", { blocks: [] }));
      parts.push(chunks.at(-1));
    }
    chunks.at(-1).blocks.push(block);
  }
  for (const chunk of chunks) {
    chunk.style.height = `${chunk.blocks.reduce((sum, b) => sum + b.last - b.first + 1, 0) * LINE_PIXELS}px`;
    nearScreen.observe(chunk);
  }
  fill(chunks[0]);
  byId("source").replaceChildren(...(blocks.length ? parts : [make("p.empty.faint", {}, "Nothing matches.")]));
  byId("source").classList.toggle("filtered", isFiltered);
  byId("matches").textContent = isFiltered ? `${figure(blocks.length)} shown` : "";
  byId("code").hidden = filter !== "findings";
  for (const button of document.querySelectorAll("[data-filter]")) {
    button.ariaPressed = String(button.dataset.filter === filter);
  }
}

function choose(chosen) {
  filter = chosen;
  drawList();
  scrollTo(0, 0);
}

// Links. The browser's Back returns to the view and the block in which one was followed.

function reveal(block) {
  const chunkOf = () => chunks.findIndex((chunk) => chunk.blocks.includes(block));
  if (chunkOf() < 0) {
    byId("search").value = "";
    choose("all");
  }
  const at = chunkOf();
  chunks.slice(Math.max(at - 1, 0), at + 2).forEach(fill);
  document.querySelector(".sought")?.classList.remove("sought");
  block.element.classList.add("sought");
  block.element.scrollIntoView();
}

function followAddress() {
  if (history.state) {
    byId("search").value = history.state.search;
    choose(history.state.filter);
    reveal(BLOCKS[history.state.block]);
    return;
  }
  const [, file = 0, line] = location.hash.match(/^#(?:F(\d+))?L(\d+)$/) ?? [];
  const block = line && blockAt({ file, line });
  if (block) reveal(block);
}

byId("source").addEventListener("click", (event) => {
  const anchor = event.target.closest("a");
  if (!anchor || isShortcut(event)) return;
  event.preventDefault();
  const block = BLOCKS.findIndex((each) => each.element === anchor.closest(".block"));
  history.replaceState({ filter, search: byId("search").value, block }, "");
  history.pushState(null, "", anchor.hash);
  followAddress();
});

addEventListener("keydown", (event) => {
  if (event.key !== "/" || isTyping(event) || isShortcut(event)) return;
  event.preventDefault();
  byId("search").focus();
});

for (const button of document.querySelectorAll("[data-filter]")) button.onclick = () => choose(button.dataset.filter);
byId("search").oninput = byId("code").onchange = () => choose(filter);
addEventListener("popstate", followAddress);
history.scrollRestoration = "manual";
// After a reload the file may hold another report, to which the remembered view does not apply.
history.replaceState(null, "");
drawList();
followAddress();
