"""Time, memory and size of `gramprove gf test` beside gftest, and how time grows with the suite."""

from __future__ import annotations

import json
import os
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from measure import GRAMPROVE, SHARED, measure, print_header, print_row

from gramprove import gf
from gramprove.gf.abstract import Type
from gramprove.gf.analysis.reach import productive
from gramprove.gf.pmcfg import Production, Rule, Sequence, bits

DATA = SHARED / "data/gf"
CLAUSES = {"Action", "Proposition", "Question", "Sentence", "Greeting", "VerbPhrase"}


def baseline():
    """File, language, unique trees and CPU seconds from each row of gftest.md that has a file."""
    for line in (DATA / "gftest.md").read_text().splitlines():
        cells = [cell.strip() for cell in line.split("|")[1:-1]]
        if cells and ".pgf" in cells[0]:
            yield cells[0].split(",")[0], cells[1], int(cells[3].replace(",", "")), float(cells[4])


def run(file, language, *flags):
    """The measurement and the number of different trees."""
    command = [*GRAMPROVE, "gf", "test", "-g", DATA / file, "-l", language, "-f", "*", *flags]
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder) / "suite.json"
        result = measure([*command, "--format", "json"], stdout=output)
        assert result.status == 0, command
        return result, len({test["tree"] for test in json.loads(output.read_bytes())["tests"]})


def beside_gftest():
    print_header(
        *("File", "Language", "gftest trees", "gftest CPU s", "Trees", "CPU s", "Times less", "MB"),
        *("`--minimal` trees", "CPU s", "MB", "`--sparse` trees"),
    )
    for file, language, their_trees, their_cpu in baseline():
        plain, trees = min((run(file, language) for _ in range(3)), key=lambda r: r[0].cpu)
        packed, fewer = run(file, language, "--minimal")
        print_row(
            *(Path(file).stem, language, their_trees, their_cpu, trees, f"{plain.cpu:.2f}"),
            *(f"{their_cpu / plain.cpu:.1f}", f"{plain.megabytes:.0f}", fewer),
            *(f"{packed.cpu:.2f}", f"{packed.megabytes:.0f}", run(file, language, "--sparse")[1]),
        )


def fewest_possible(grammar):
    """A lower bound on any Phrasebook suite that shows every field of every concrete function.

    No function there takes two clauses, so a sentence has one innermost clause. Fields of it that
    no context shows together each need a sentence of their own.
    """
    concrete, types = grammar.source, grammar.abstract.functions
    for type_ in types.values():
        inner = sum(a.category in {*CLAUSES, "Phrase"} for a in type_.arguments)
        assert inner <= (type_.category in {*CLAUSES, "Phrase", "Message"})
    makers = productive(concrete, frozenset())
    places = [(fid, 1) for fid in concrete.fids(grammar.abstract.start)]
    seen = set(places)
    contexts = {}
    for fid, visible in places:
        for production in makers.get(fid, ()):
            contexts.setdefault(production.rule, set()).add(visible)
            for slot, used in zip(production.arguments, production.uses(visible), strict=True):
                fresh = {(member, used) for member in concrete.members(slot)} - seen
                seen |= fresh
                places += fresh

    def needed(clauses):
        total = 0
        for rule, masks in contexts.items():
            type_ = types[rule.name]
            if type_.category in clauses and not clauses & {a.category for a in type_.arguments}:
                fields = {k for mask in masks for k in bits(mask)}
                for k in sorted(fields, key=lambda k: (sum(mask >> k & 1 for mask in masks), k)):
                    if k in fields:
                        total += 1
                        fields -= {j for mask in masks if mask >> k & 1 for j in bits(mask)}
        return total

    return max(needed(CLAUSES), needed(CLAUSES - {"VerbPhrase"}))


def lower_bounds():
    print_header("Phrasebook", "Half of gftest's trees", "Fewest possible with full coverage")
    for file, language, trees, _ in baseline():
        if "Phrasebook" in file:
            grammar = gf.load_grammar(DATA / file, languages=[language])
            print_row(language, trees // 2, fewest_possible(grammar))


def with_more_functions(grammar, times):
    """Every function and word in several copies, each with its own tokens."""
    concrete = grammar.source
    functions, productions = {}, []
    for copy in range(times):
        rules = {}
        for old in concrete.productions:
            name = f"{old.rule.name}_{copy}"
            functions[name] = grammar.abstract.functions[old.rule.name]
            if old.rule not in rules:
                rules[old.rule] = Rule(name, tuple(_shifted(s, copy) for s in old.rule.sequences))
            productions.append(replace(old, rule=rules[old.rule]))
    return _rebuilt(grammar, functions, replace(concrete, productions=productions))


def with_more_fields(grammar, times):
    """Every field in several copies, as if each category had gained a parameter such as mood."""
    concrete, start = grammar.source, grammar.abstract.start
    rules = {}
    for old in concrete.productions:
        widths = [len(concrete.category_of[fid].labels) for fid in old.arguments]
        sequences = (_shifted(s, c, widths) for c in range(times) for s in old.rule.sequences)
        rules[old.rule] = rules.get(old.rule) or Rule(old.rule.name, tuple(sequences))
    productions = [replace(old, rule=rules[old.rule]) for old in concrete.productions]
    categories = {
        name: category._replace(
            labels=tuple(f"{k} {c}" for c in range(times) for k in category.labels)
        )
        for name, category in concrete.categories.items()
    }
    functions = dict(grammar.abstract.functions)
    fid = concrete.fids(start)[0]
    for copy in range(1, times):
        functions[f"mood{copy}"] = Type(start, (Type(start),))
        sequence = Sequence([(0, copy * len(concrete.categories[start].labels))])
        rule = Rule(
            f"mood{copy}", (sequence,) + (Sequence([]),) * (len(categories[start].labels) - 1)
        )
        productions.append(Production(fid, rule, (fid,)))
    category_of = {fid: categories[c.name] for fid, c in concrete.category_of.items()}
    wider = replace(
        concrete, productions=productions, categories=categories, category_of=category_of
    )
    return _rebuilt(grammar, functions, replace(wider, lindefs={}))


def _shifted(sequence, copy, widths=None):
    return Sequence(
        (s + str(copy) if s[:1] == "\x1f" else s)
        if isinstance(s, str)
        else (s[0], s[1] + (copy * widths[s[0]] if widths else 0))
        for s in sequence.symbols
    )


def _rebuilt(grammar, functions, concrete):
    abstract = replace(grammar.abstract, functions=functions)
    return replace(grammar, abstract=abstract, concretes={concrete.name: concrete})


GROWTH = {"functions": with_more_functions, "fields": with_more_fields}


def grow_and_generate(way, times, flag):
    grammar = gf.load_grammar(DATA / "public/ResourceDemo-v1.pgf", languages=["Dut"])
    grammar = GROWTH[way](grammar, int(times))
    started = time.process_time()
    suite = gf.generate_tests(grammar, minimal=flag == "--minimal")
    print(len(suite.tests), time.process_time() - started)


def growth():
    print_header("Grown by", "Times", "Mode", "Tests", "CPU s", "µs a test", "MB")
    rows = [(way, times, "default") for way in GROWTH for times in (1, 5, 20)]
    for row in [*rows, ("functions", 1, "--minimal"), ("functions", 5, "--minimal")]:
        with tempfile.NamedTemporaryFile() as output:
            result = measure([sys.executable, __file__, *map(str, row)], stdout=output.name)
            tests, cpu = map(float, output.read().split())
        rate = f"{cpu / tests * 1e6:.0f}"
        print_row(*row, int(tests), f"{cpu:.2f}", rate, f"{result.megabytes:.0f}")


if __name__ == "__main__":
    if sys.argv[1:]:
        grow_and_generate(*sys.argv[1:])
    else:
        with tempfile.TemporaryDirectory() as bytecode:
            # Time the program as pip installs it: compiled once, not on every run.
            os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
            os.environ["PYTHONPYCACHEPREFIX"] = bytecode
            run("own/good/Nouns.pgf", "Eng", "--minimal")
            for table in (beside_gftest, lower_bounds, growth):
                table()
                print()
