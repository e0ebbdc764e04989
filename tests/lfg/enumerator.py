"""LFG by the book, sharing no code with the product: list every tree and every choice of
disjuncts, solve the defining equations of the whole sentence, and then run the tests."""

from collections import Counter
from itertools import count, product

from lfg.random_grammars import GOVERNABLE, NONDISTRIBUTIVE, SEMANTIC


class TooManyError(Exception):
    pass


class _ClashError(Exception):
    pass


def readings(grammar, words, limit):
    """The marks of each reading."""
    found, tried = [], 0
    for tree in _trees(grammar, "X", tuple(words), ()):
        for schemata in _choices(list(_description(tree, 0, count(1)))):
            if (tried := tried + 1) > limit:
                raise TooManyError
            marks = Counter(schema[1] for schema, _ in schemata if schema[0] == "mark")
            if not marks.keys() & set(grammar.nogood) and _is_wellformed(schemata):
                found.append(marks)
    return found


def _trees(grammar, category, words, above):
    """A tree is a list of (schemata, subtree); the subtree of a word or an epsilon is empty."""
    if category in above:
        return
    if len(words) == 1:
        yield from ([(s, [])] for c, s in grammar.lexicon[words[0]] if c == category)
    for side in grammar.rules.get(category, ()):
        daughters = [daughter for daughter in side if daughter[0] != "e"]
        epsilons = [(schemata, []) for c, schemata in side if c == "e"]
        if len(daughters) == 1:
            splits, chain = [[words]], (*above, category)
        else:
            splits, chain = [[words[:i], words[i:]] for i in range(1, len(words))], ()
        for spans in splits:
            options = [
                [(schemata, tree) for tree in _trees(grammar, c, span, chain)]
                for (c, schemata), span in zip(daughters, spans, strict=True)
            ]
            yield from ([*chosen, *epsilons] for chosen in product(*options))


def _description(tree, mother, numbers):
    for schemata, subtree in tree:
        daughter = next(numbers)
        yield from ((schema, {"^": mother, "!": daughter}) for schema in schemata)
        yield from _description(subtree, daughter, numbers)


def _choices(schemata):
    for index, (schema, names) in enumerate(schemata):
        if schema[0] == "or":
            for branch in schema[1:]:
                chosen = [(inner, names) for inner in branch]
                yield from _choices(schemata[:index] + chosen + schemata[index + 1 :])
            return
    yield schemata


class _Structure:
    def __init__(self, value=None):
        self.same_as, self.value, self.arcs, self.members = None, value, {}, []

    @property
    def it(self):
        return self.same_as.it if self.same_as else self

    def holders(self, attribute, seen=()):
        """The structures to which a step applies."""
        if not self.members or attribute in NONDISTRIBUTIVE:
            return [self]
        inner = [m.it for m in self.members if m.it not in (*seen, self)]
        return [holder for m in inner for holder in m.holders(attribute, (*seen, self))]

    def own_arcs(self):
        """Arcs built on a set before it was known to be one do not count."""
        return {a: v.it for a, v in self.arcs.items() if not self.members or a in NONDISTRIBUTIVE}


class _Solution:
    def __init__(self):
        self.nodes, self.changed = {}, True

    def ends(self, term, names, build):
        if isinstance(term, str):
            return [_Structure(term)]
        current = [self.nodes.setdefault(names[term[0]], _Structure()).it]
        for attribute in term[1:]:
            holders = [h for node in current for h in (node.holders(attribute) if node else [None])]
            for holder in holders if build else ():
                if holder.value:
                    raise _ClashError
                if attribute not in holder.arcs:
                    holder.arcs[attribute], self.changed = _Structure(), True
            current = [h.arcs[attribute].it if h and attribute in h.arcs else None for h in holders]
        return current

    def unify(self, left, right):
        left, right = left.it, right.it
        if _same(left, right):
            return
        if left.value:
            left, right = right, left
        if right.value and (left.value or left.arcs or left.members):
            raise _ClashError
        left.same_as, self.changed = right, True
        right.members += left.members
        for attribute, value in left.arcs.items():
            self.unify(right.it.arcs.setdefault(attribute, value), value)

    def define(self, schema, names, form):
        if schema[0] == "$":
            (member,) = self.ends(schema[1], names, True)
            for container in self.ends(schema[2], names, True):
                if container.value:
                    raise _ClashError
                if member not in [m.it for m in container.members]:
                    container.members.append(member)
                    self.changed = True
            return
        terms = schema[1:] if schema[0] == "=" else [("^", "PRED")]
        ends = [end for term in terms for end in self.ends(term, names, True)]
        for end in ends:
            self.unify(end, form if schema[0] == "pred" else ends[0])

    def holds(self, schema, names):
        def ends(term):
            return self.ends(term, names, False)

        match schema:
            case ("", path):
                return all(ends(path))
            case ("~", path):
                return not any(ends(path))
            case ("=c" | "~=" as operator, left, right):
                equal = [a and b and _same(a, b) for a in ends(left) for b in ends(right)]
                return all(equal) if operator == "=c" else not any(equal)
            case ("pred", _, functions):
                return all(all(ends(("^", function, "PRED"))) for function in functions)
        return True

    def is_coherent(self):
        reached = [node.it for node in self.nodes.values()]
        for node in reached:
            arcs = node.own_arcs()
            reached += {*arcs.values(), *(m.it for m in node.members)} - set(reached)
            governed = arcs["PRED"].value[2] if "PRED" in arcs else ()
            if any(function in arcs and function not in governed for function in GOVERNABLE):
                return False
            holders = [h for f in SEMANTIC if f in arcs for h in arcs[f].holders("PRED")]
            if not all("PRED" in holder.arcs for holder in holders):
                return False
        return True


def _same(left, right):
    return left is right or (isinstance(left.value, str) and left.value == right.value)


def _is_wellformed(schemata):
    solution = _Solution()
    defining = [(s, names, _Structure(s)) for s, names in schemata if s[0] in ("=", "$", "pred")]
    try:
        while solution.changed:
            solution.changed = False
            for definition in defining:
                solution.define(*definition)
    except _ClashError:
        return False
    return all(solution.holds(*schema) for schema in schemata) and solution.is_coherent()
