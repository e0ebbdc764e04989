"""What can be built, and what can reach a sentence: plain graph searches over the productions.

Nothing here is shared with the generator, so that it can be used to check the generator.
"""

from __future__ import annotations

from collections import defaultdict

from gramprove.gf.pmcfg import LITERAL_FIDS, Concrete, Production


def productive(concrete: Concrete, bound: frozenset[str]) -> dict[int, list[Production]]:
    """The productions that give a finite tree, by result. `bound` categories have variables."""
    waiting = defaultdict(list)
    missing = {}
    for production in concrete.productions:
        missing[production] = len(set(production.arguments))
        for fid in set(production.arguments):
            waiting[fid].append(production)
    found: dict[int, list[Production]] = defaultdict(list)
    agenda = [*LITERAL_FIDS.values(), *(fid for name in bound for fid in concrete.fids(name)[:1])]
    agenda += [p.result for p in concrete.productions if not p.arguments]
    while agenda:
        for slot in concrete.slots(agenda.pop()):
            for production in waiting.pop(slot, ()):
                missing[production] -= 1
                if not missing[production]:
                    agenda.append(production.result)
    for production in concrete.productions:
        if not missing[production]:
            found[production.result].append(production)
    return dict(found)


def reachable_fields(
    concrete: Concrete, productions: dict[int, list[Production]], start: str
) -> dict[int, int]:
    """Each ordinary fid that can stand in a tree of `start`, with the fields that can be seen."""
    reached: dict[int, int] = {}
    agenda = [
        (fid, concrete.linref(fid).uses(1, 1)[0])
        for fid in concrete.fids(start)
        if fid in productions
    ]
    while agenda:
        fid, fields = agenda.pop()
        fresh = fields & ~reached.get(fid, 0)
        if fid in reached and not fresh:
            continue
        reached[fid] = reached.get(fid, 0) | fields
        if fid in concrete.coercions:
            agenda += [(member, fresh) for member in concrete.members(fid)]
        for production in productions.get(fid, ()):
            agenda += zip(production.arguments, production.uses(fresh), strict=True)
    return {fid: fields for fid, fields in reached.items() if fid in productions}
