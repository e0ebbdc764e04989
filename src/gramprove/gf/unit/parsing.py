"""Trees that may give a sentence, by Angelov's incremental algorithm for PMCFG.

Spaces and case are ignored, and a `pre` may take any of its forms. So the trees include all the
right ones, and the caller must linearise them to see which those are.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice, product

from gramprove.gf import text
from gramprove.gf.pmcfg import LITERAL_FIDS, Concrete, Production, Rule, Sequence, Symbol, bits
from gramprove.gf.snapshot_file import as_typed
from gramprove.gf.trees import META, Tree, literal_category

MAX_STEPS = 2_000_000
MAX_TREES = 2000

_Making = tuple[Rule, tuple[int, ...]]
"""A concrete function and the categories of its arguments."""
_Item = tuple[int, int, Rule, tuple[int, ...], int, int]
"""Where it began, its category, its making, the field being read, and the next symbol of that."""
_TOP = -10
_MOST_CYCLES = 20_000
_IGNORED = re.compile(r"[\s\0-\x1f]")
_NUMBER = re.compile(r"[0-9]{1,18}(?:\.[0-9]+)?")


def _squeezed(raw: str) -> str:
    return _IGNORED.sub("", as_typed(raw)).casefold()


class Parse:
    def __init__(self, concrete: Concrete, start: str, sentence: str) -> None:
        self._concrete = concrete
        self._text = _squeezed(sentence)
        self._forms: dict[str, list[str]] = {}
        self._makings: dict[int, dict[_Making, int]] = defaultdict(dict)
        """Each with the fields of it that could be in the sentence."""
        self._first_fresh = self._fresh = max(concrete.category_of, default=0) + 1
        self._read: dict[int, dict[int, str]] = defaultdict(dict)
        """For a fresh category, the text of each field that is known."""
        self._cycles = 0
        self._trees: dict[int, list[Tree]] = {}
        self.is_exhaustive = True
        self._keep_viable([*concrete.productions, *_literals(concrete, sentence)])
        for fid in concrete.fids(start):
            self._makings[_TOP][concrete.linref(fid), (fid,)] = 1
        self._top = self._run()

    def _forms_of(self, raw: str) -> list[str]:
        """What a symbol can be in this sentence."""
        if raw not in self._forms:
            forms = [raw]
            if raw.startswith(text.PRE):
                pre = self._concrete.pres[int(raw[1:-1])]
                forms = [pre.default, *(form for form, _ in pre.alternatives)]
            squeezed = dict.fromkeys(_squeezed(f) for f in forms if text.NON_EXIST not in f)
            self._forms[raw] = [form for form in squeezed if form in self._text]
        return self._forms[raw]

    def _keep_viable(self, productions: list[Production]) -> None:
        """Most fields need a word that the sentence lacks, and are left out for speed."""
        spelt: dict[Sequence, bool] = {}
        for sequence in {s for rule in {p.rule for p in productions} for s in rule.sequences}:
            spelt[sequence] = all(self._forms_of(s) for s in sequence.symbols if isinstance(s, str))
        open_ = {
            rule: sum(1 << k for k, sequence in enumerate(rule.sequences) if spelt[sequence])
            for rule in {production.rule for production in productions}
        }
        viable: dict[int, int] = defaultdict(int)
        found = dict.fromkeys(productions, 0)
        is_growing = True
        while is_growing:
            is_growing = False
            for production, fields in found.items():
                given = [viable[slot] for slot in production.arguments]
                for k in bits(open_[production.rule] & ~fields) if any(given) or not fields else ():
                    if all(given[d] >> r & 1 for d, r in production.rule.sequences[k].references):
                        is_growing = True
                        found[production] |= 1 << k
                for slot in self._concrete.slots(production.result) if found[production] else ():
                    viable[slot] |= found[production]
        for production, fields in found.items():
            for slot in self._concrete.slots(production.result) if fields else ():
                self._makings[slot][production.rule, production.arguments] = fields

    def _run(self) -> int | None:
        """The fresh category of the whole sentence, if it has one."""
        agendas: list[list[_Item]] = [[] for _ in range(len(self._text) + 1)]
        waiting: list[dict[int, dict[int, list[_Item]]]] = [defaultdict(dict) for _ in agendas]
        agendas[0] = [(0, _TOP, *making, 0, 0) for making in self._makings[_TOP]]
        done: dict[tuple[int, int, int], int] = {}
        steps = 0
        for here, agenda in enumerate(agendas):
            done = {}
            seen = set()
            while agenda:
                if (item := agenda.pop()) in seen:
                    continue
                seen.add(item)
                if (steps := steps + 1) > MAX_STEPS:
                    self.is_exhaustive = False
                    return None
                begin, category, rule, arguments, field, dot = item
                symbols = rule.sequences[field].symbols
                if dot == len(symbols):
                    agenda += self._complete(item, here, done, waiting)
                elif (forms := self._known_forms(symbols[dot], arguments)) is not None:
                    for form in forms:
                        if self._text.startswith(form, here):
                            scanned = (begin, category, rule, arguments, field, dot + 1)
                            agendas[here + len(form)].append(scanned)
                elif not isinstance(symbol := symbols[dot], str):
                    slot, source = arguments[symbol[0]], symbol[1]
                    if source not in waiting[here][slot]:
                        makings = self._makings[slot].items()
                        agenda += [
                            (here, slot, *m, source, 0) for m, ok in makings if ok >> source & 1
                        ]
                    waiting[here][slot].setdefault(source, []).append(item)
                    if (fresh := done.get((slot, source, here))) is not None:
                        agenda.append(_advanced(item, fresh))
        return done.get((_TOP, 0, 0))

    def _known_forms(self, symbol: Symbol, arguments: tuple[int, ...]) -> list[str] | None:
        """Those of a word, or of a field that is copied and has been read before."""
        if isinstance(symbol, str):
            return self._forms_of(symbol)
        known = self._read[arguments[symbol[0]]].get(symbol[1])
        return None if known is None else [known]

    def _complete(
        self,
        item: _Item,
        here: int,
        done: dict[tuple[int, int, int], int],
        waiting: list[dict[int, dict[int, list[_Item]]]],
    ) -> list[_Item]:
        """A field that has been read narrows its category down to a fresh one."""
        begin, category, rule, arguments, field, _ = item
        if (fresh := done.get((category, field, begin))) is None:
            fresh = done[category, field, begin] = self._fresh
            self._fresh += 1
            self._read[fresh] = self._read[category] | {field: self._text[begin:here]}
            items = [_advanced(each, fresh) for each in waiting[begin][category].get(field, ())]
        else:
            items = [(here, fresh, rule, arguments, source, 0) for source in waiting[here][fresh]]
        self._makings[fresh][rule, arguments] = -1
        return items

    def trees(self) -> list[Tree]:
        """Smallest first, with `?` for an argument that leaves no trace."""
        wrapped = self._trees_of(self._top, frozenset()) if self._top is not None else []
        found = dict.fromkeys(tree.arguments[0] for tree in wrapped)
        return sorted((tree for tree in found if tree.head != META), key=lambda t: len(str(t)))

    def _trees_of(self, category: int, above: frozenset[int]) -> list[Tree]:
        if category < self._first_fresh:
            return [Tree(META)]
        if category in self._trees:
            return self._trees[category]
        if category in above or self._cycles > _MOST_CYCLES:
            self._cycles += 1
            self.is_exhaustive &= self._cycles <= _MOST_CYCLES
            return []
        cycles = self._cycles
        trees = list(islice(self._applications(category, above), MAX_TREES + 1))
        self.is_exhaustive &= len(trees) <= MAX_TREES
        # What was cut short for leading back up may be whole in another place.
        if self._cycles == cycles:
            self._trees[category] = trees
        return trees

    def _applications(self, category: int, above: frozenset[int]) -> Iterator[Tree]:
        seen = set()
        for rule, arguments in self._makings[category]:
            for given in product(*(self._trees_of(each, above | {category}) for each in arguments)):
                if (tree := Tree(rule.name, given)) not in seen:
                    seen.add(tree)
                    yield tree


def _advanced(item: _Item, fresh: int) -> _Item:
    begin, category, rule, arguments, field, dot = item
    symbol = rule.sequences[field].symbols[dot]
    assert not isinstance(symbol, str)
    narrowed = (*arguments[: symbol[0]], fresh, *arguments[symbol[0] + 1 :])
    return begin, category, rule, narrowed, field, dot + 1


def _literals(concrete: Concrete, sentence: str) -> Iterator[Production]:
    words = dict.fromkeys([*sentence.split(), *re.findall(r"\w+", sentence)])
    strings = {'"' + re.sub(r'["\\]', r"\\\g<0>", word) + '"': word for word in words}
    for head, word in (strings | {n: n for n in _NUMBER.findall(sentence)}).items():
        if (fid := LITERAL_FIDS[literal_category(head) or "String"]) in concrete.category_of:
            yield concrete.placeholder(fid, head, word)
