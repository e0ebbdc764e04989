"""Random grammars on random dictionaries, with `lt-proc | cg-proc` to judge their verdicts."""

import random
import re
import subprocess
from collections import Counter
from contextlib import suppress

from gramprove.cg.lexicon import load_lexicon
from gramprove.cg.pipeline import Pipeline
from gramprove.cg.prove.model.inputs import InputClass
from gramprove.cg.prove.witnesses.runnable import RunnableModel
from gramprove.cg.stream.apertium import ApertiumReader
from gramprove.cg.stream.cg_reader import Dialect
from gramprove.cg.syntax.parser import parse_grammar
from gramprove.errors import InputError

from support import program
from support.attack import NearlyDead, has_proof, replay_witnesses, verdicts_of
from support.random_cg import FEATURES
from support.random_dix import DIX_FEATURES, STEERING, RandomDix, escaped

MARK = re.compile(r"<[A-Z]{3,}(?:-AFTER|-BEFORE|\([^)\s]*\))?:(\d+):r\d+>")
# The dictionaries have no static tags and no brackets.
GRAMMAR_FEATURES = [f for f in FEATURES if f not in ("static", "enclosures")]
_COMMON_FEATURES = ["patterns", "subreadings", "editing"]
_PACKAGES = {"lt": "lttoolbox-dev", "cg": "cg3", "vi": "cg3"}


class AboutWords(NearlyDead):
    """Its rules name the dictionary's lemmas and forms, in every way that a tag can."""

    def __init__(self, seed, features, dix):
        super().__init__(seed, features)
        self.dix = dix

    def tag(self):
        if self.chance(0.7):
            return super().tag()
        is_form = self.chance(0.5)
        text = self.dix.word() if is_form else self.pick(*self.dix.lemmas, "*" + self.dix.word())
        text = self.dix.recased(text) if self.chance(0.2) else text
        suffix = self.pick("", "", "i")
        if self.has("patterns", 0.4):
            start, end = re.escape(text[:1]), re.escape(text[-2:])
            text = self.pick(f"{start}.*", f".*{end}", f"({start}|{end})", f"x|{end}|y", "[^q]+")
            suffix = self.pick("r", "r", "ri")
        text = text.replace("\\", "\\\\")
        return f'"<{text}>"{suffix}' if is_form else f'"{text}"{suffix}'


def run(name, *arguments, text=""):
    """None if the program fails or gives up."""
    command = [program(name, _PACKAGES[name[:2]]), *map(str, arguments)]
    with suppress(subprocess.TimeoutExpired):
        done = subprocess.run(command, input=text.encode(), capture_output=True, timeout=4)
        if not done.returncode and not re.search(rb"ndless loop|gave up", done.stderr):
            return done.stdout.decode(errors="replace")
    return None


def each_of(name, *arguments, texts):
    """What the program makes of each text."""
    output = run(name, "-z", *arguments, text="".join(text + "\0" for text in texts))
    parts = (output or "").split("\0")[: len(texts)]
    return parts if len(parts) == len(texts) else None


class Analyser:
    """A random dictionary, compiled with random options."""

    def __init__(self, seed, folder):
        chance = random.Random(seed)
        self.dix = RandomDix(seed, chance.sample(DIX_FEATURES, chance.choice([0, 1, 2, 2, 3, 4])))
        self.file, self.binary = folder / f"{seed}.dix", folder / f"{seed}.bin"
        self.plain_binary = folder / f"{seed}.plain.bin"
        self.file.write_text(self.dix.text, "utf-8")
        variant = chance.choice([[], ["-a", "x"], ["-v", "y"]])
        self.compiles = None not in (
            run("lt-comp", *variant, "lr", self.file, self.binary),
            run("lt-comp", "lr", self.file, self.plain_binary),
        )

    def streams(self, texts):
        """Each text is analysed with one of the options that a proof covers."""
        options = [[], ["-w"], ["-c"], ["-e"], ["-e", "-w"]]
        batches = (
            each_of("lt-proc", *chosen, self.binary, texts=texts[n :: len(options)])
            for n, chosen in enumerate(options)
        )
        return [stream for batch in batches if batch for stream in batch]

    def unreal(self, witnesses, lexicon, grammar):
        """The words that have a reading which lt-proc does not give their form."""
        if "sections" in self.dix.features:
            return []  # a witness may be cut where a word of such a section ends
        tokens = {token for witness in witnesses for token in witness.tokens}
        text = "".join(sorted(f"{escaped(token.form[2:-2])}\n" for token in tokens))
        compounds = ["-e"] * all(map(lexicon.has_tag, STEERING))
        streams = [
            run("lt-proc", *compounds, *case, self.plain_binary, text=text) for case in ([], ["-w"])
        ]
        if None in streams:
            return []
        dialect = Dialect(subreadings_left_to_right=grammar.subreadings_left_to_right)
        real = [
            (word.form, {_levels(level.line[1:] for level in r.levels()) for r in word.readings})
            for event in ApertiumReader(dialect, "lt-proc").events(streams)
            if isinstance(event, list)
            for word in event
        ]

        def is_real(token):
            readings = {_levels((lemma, *tags) for lemma, tags in r) for r in token.readings}
            return any(form == token.form and readings <= known for form, known in real)

        return [(token.form, token.readings) for token in tokens if not is_real(token)]


def _levels(lines):
    return tuple(map(frozenset, lines))


def attack_lexicon(seed, folder, *, grammars=3, rules=7, texts=300):
    """The faults in the verdicts with one random dictionary, and how many of each kind."""
    analyser, faults, counts = Analyser(seed, folder), [], Counter()
    if not analyser.compiles:
        return faults, counts
    lexicon, dix = load_lexicon(analyser.file, cache=False), analyser.dix
    lengths = dix.random.choices([1, 2, 2, 3, 3, 4, 6], k=texts)
    sentences = [" ".join(dix.word() for _ in range(n)) + dix.pick("", " .") for n in lengths]
    streams = analyser.streams([escaped(sentence) + "\n" for sentence in sentences])
    for number in range(grammars):
        features = dix.random.sample(GRAMMAR_FEATURES, dix.pick(0, 0, 1, 2))
        features += dix.random.sample(_COMMON_FEATURES, dix.pick(0, 1, 1, 2))
        source = AboutWords(f"{seed}.{number}", features, dix)
        text = dix.pick("", "SUBREADINGS = LTR ; ") + source.grammar(rules)
        (file := folder / f"{seed}.{number}.cg3").write_text(text, "utf-8")
        found, more = _attack_grammar(file, source, analyser, lexicon, streams)
        faults += [f"seed {seed}, {file.name}: {fault}" for fault in found]
        counts += more
    return faults, counts


def _attack_grammar(file, source, analyser, lexicon, streams):
    try:
        grammar = parse_grammar(file.read_text("utf-8"))
    except InputError:
        return [], Counter()
    run("cg-comp", file, compiled := file.with_suffix(".bin"))
    if (traces := each_of("cg-proc", "-t", compiled, texts=streams)) is None:
        return [], Counter()
    evidence = {}
    for stream, trace in zip(streams, traces, strict=True):
        for line in map(int, MARK.findall(trace)):
            evidence[line] = min(evidence.get(line, stream), stream, key=len)
    model, vocabulary = RunnableModel(grammar), lexicon.vocabulary(grammar)
    verdicts = verdicts_of(grammar, Pipeline(lexicon=lexicon))
    if (outcome := replay_witnesses(file, verdicts)) is None:
        return [], Counter()
    faults = outcome[2]
    witnesses = [verdict.witness for verdict in verdicts.values() if verdict.witness]
    faults += [f"no such word: {word}" for word in analyser.unreal(witnesses, lexicon, grammar)]
    inputs = InputClass(True, vocabulary)
    for rule, verdict in verdicts.items():
        if rule.line in evidence and (
            verdict.status == "dead" or has_proof(model, rule, inputs, source)
        ):
            faults.append(f"line {rule.line}: proved dead, but fires on {evidence[rule.line]}")
    counts = Counter(str(verdict.status) for verdict in verdicts.values())
    counts["by the lexicon"] = sum(v.scope == "lexicon" for v in verdicts.values())
    counts["seen to fire"] = sum(rule.line in evidence for rule in verdicts)
    return faults, counts
