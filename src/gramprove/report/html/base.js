"use strict";

const byId = (id) => document.getElementById(id);
const DATA = JSON.parse(byId("data").textContent);

/** An element such as `div.rule.dead`. Strings among the children are always text, never markup. */
function make(selector, properties, ...children) {
  const [name, ...classes] = selector.split(".");
  const element = Object.assign(document.createElement(name), properties);
  if (classes.length) element.className = classes.join(" ");
  for (const child of children.flat(Infinity)) if (child) element.append(child);
  return element;
}

const figure = (number) => number.toLocaleString("en");
const counted = (number, noun) => `${figure(number)} ${noun}${number === 1 ? "" : "s"}`;

/** Text as it is searched: neither case nor the way that an accent is encoded matters. */
const folded = (text) => text.normalize("NFC").toLowerCase();

const isTyping = (event) => event.target.matches("input, select");
const isShortcut = (event) => event.ctrlKey || event.metaKey || event.altKey;
