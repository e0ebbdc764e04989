"use strict";

const assert = require("node:assert/strict");
const fs = require("node:fs");
const { before, test } = require("node:test");
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");

let grammar;

before(async () => {
  await oniguruma.loadWASM(fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")));
  const registry = new textmate.Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async () => require("../cg3.tmLanguage.json"),
  });
  grammar = await registry.loadGrammar("source.cg3");
});

const LETTERS = {
  comment: "#",
  keyword: "k",
  "keyword.operator": "o",
  storage: "k",
  "entity.name.type": "S",
  "entity.name.function": "f",
  "entity.name.function.macro": "T",
  "entity.name.namespace": "f",
  "constant.numeric": "1",
  "variable.other.enummember": "t",
  string: "w",
  "string.regexp": "r",
};

/** Under each line, a letter for the innermost scope of each character. */
function lettered(lines) {
  let state = textmate.INITIAL;
  return lines.flatMap((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    const letters = [...line].map((character, at) => {
      const scope = tokens.find((token) => at < token.endIndex).scopes.at(-1);
      const kind = Object.keys(LETTERS).findLast((each) => scope.startsWith(each));
      return character === " " || !kind ? " " : LETTERS[kind];
    });
    return [line, letters.join("").trimEnd()];
  });
}

const CASES = {
  "a list has tags, lemmas and patterns": String.raw`
LIST Sátni = n (np "a b"i) "<.*>"r ; # note
kkkk SSSSS o t  tt ww www  rrrrrrr   # ####`,
  "a # or ; inside a tag ends nothing": String.raw`
DELIMITERS = "<;>" "<#>" a#b \; "<\">" SELECT ;
kkkkkkkkkk o wwwww wwwww ttt tt wwwwww tttttt`,
  "a set joins sets": String.raw`
set A = $$B or Order - (or) ;
kkk S o ooS oo SSSSS o  tt`,
  "a rule has a word form, a name, flags and tests": String.raw`
"<a>" REMOVE:one SAFE (n) IF (NOT *-1C Det BARRIER Notes LINK p (v sg)) ;
wwwww kkkkkk fff kkkk  t  kk  kkk 1111 SSS kkkkkkk SSSSS kkkk 1  t tt`,
  "a rule runs over lines and comments": String.raw`
MAP (@x) N # why; (
kkk  tt  S # #### #
  ((1 A) OR (T:np)) ;
    1 S  oo  TTTT`,
  "a rule without its semicolon spoils no list": String.raw`
SELECT N
kkkkkk S
LIST A = a ;
kkkk S o t`,
  "a block holds rules": String.raw`
WITH N { SELECT V ; } ;
kkkk S   kkkkkk S`,
  "templates, headers and includes": String.raw`
TEMPLATE np = 1 N LINK NEGATE 1 [A, B] ;
kkkkkkkk TT o 1 S kkkk kkkkkk 1  S  S
SECTION one ; INCLUDE sets.cg3 ;
kkkkkkk fff   kkkkkkk wwwwwwww`,
  "nothing is read after END": String.raw`
END
kkk
SELECT N ;
###### # #`,
};

for (const [name, text] of Object.entries(CASES)) {
  test(name, () => {
    const expected = text.split("\n").slice(1);
    assert.deepEqual(lettered(expected.filter((_, number) => number % 2 === 0)), expected);
  });
}
