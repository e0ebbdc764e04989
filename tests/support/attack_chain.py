"""Random chains of two or three grammars, with the real programs to judge the verdicts."""

import random
import re
from collections import Counter

from gramprove.cg.lexicon import load_lexicon
from gramprove.cg.pipeline import Pipeline
from gramprove.cg.prove.strategy.scopes import InputChoice
from gramprove.cg.prove.witnesses.runnable import RunnableModel
from gramprove.cg.syntax.parser import parse_grammar
from gramprove.errors import InputError

from support.attack import FLUSH, NearlyDead, lines_fired, replay_witnesses, verdicts_of
from support.attack_lexicon import (
    GRAMMAR_FEATURES,
    MARK,
    AboutWords,
    Analyser,
    each_of,
    has_proof,
    run,
)
from support.random_dix import STEERING, escaped

DECLARED = frozenset("abc")
_TEXTS = 150
_REMOVING = ("REMCOHORT", "MERGECOHORTS", "SPLITCOHORT")


class OnDeclaredTags:
    """The input has only some of the tags that the rules ask for and write."""

    def __init__(self, seed, folder):
        self.pipeline = {"tags": DECLARED}
        source = NearlyDead(seed, random.Random(seed).sample(["subreadings", "static", ""], 1))
        self.texts = [re.sub(r" [de]\b", "", source.attack()) for _ in range(_TEXTS)]

    def source(self, seed, features):
        return NearlyDead(seed, features)

    def fired(self, files, texts):
        stream = "".join(text + FLUSH for text in texts)
        for file in files[:-1]:
            if (stream := run("vislcg3", "-g", file, text=stream)) is None:
                return None
        return lines_fired(files[-1], stream.split(FLUSH)[: len(texts)], seconds=2)


class OnWords:
    def __init__(self, seed, folder):
        self.analyser = analyser = Analyser(seed, folder)
        lexicon = load_lexicon(analyser.file, cache=False) if analyser.compiles else None
        self.pipeline = lexicon and {"lexicon": lexicon}
        self.options = ["-w", *["-e"] * bool(lexicon and all(map(lexicon.has_tag, STEERING)))]
        lengths = analyser.dix.random.choices([1, 2, 2, 3, 3, 4, 6], k=_TEXTS)
        self.texts = [" ".join(analyser.dix.word() for _ in range(n)) for n in lengths]

    def source(self, seed, features):
        return AboutWords(seed, features, self.analyser.dix)

    def fired(self, files, texts):
        texts = [escaped(text) + " \n" for text in texts]
        streams = each_of("lt-proc", *self.options, self.analyser.plain_binary, texts=texts)
        for file in files:
            run("cg-comp", file, compiled := file.with_suffix(".cgbin"))
            trace = ["-t"] * (file == files[-1])
            streams = streams and each_of("cg-proc", *trace, compiled, texts=streams)
        return streams and [set(map(int, MARK.findall(stream))) for stream in streams]


def attack_chain(seed, folder):
    """The faults in the verdicts on one chain, and how many verdicts of each kind."""
    chance = random.Random(seed)
    start = (OnWords if seed % 2 else OnDeclaredTags)(seed, folder)
    files, grammars = [], []
    for number in range(length := chance.choice([2, 2, 3])):
        features = chance.sample(GRAMMAR_FEATURES, chance.choice([0, 0, 1, 2]))
        features += ["editing"] * (number < length - 1 and chance.random() < 0.8)
        source = start.source(f"{seed}.{number}", features)
        text = source.grammar(7 if number == length - 1 else 3)
        files.append(folder / f"{seed}.{number}.cg3")
        files[-1].write_text(text, "utf-8")
        try:
            grammars.append(parse_grammar(text))
        except InputError:
            return [], Counter()
    if not (start.pipeline and (fired := start.fired(files, start.texts))):
        return [], Counter()
    *earlier, grammar = grammars
    pipeline = Pipeline(after=tuple(earlier), **start.pipeline)
    verdicts = verdicts_of(grammar, pipeline)
    if (outcome := replay_witnesses(files[-1], verdicts)) is None:
        return [], Counter()
    faults, model = outcome[2], RunnableModel(grammar)
    inputs = InputChoice(grammar, pipeline).widest
    for rule, verdict in verdicts.items():
        firing = [t for t, lines in zip(start.texts, fired, strict=True) if rule.line in lines]
        if firing and (verdict.status == "dead" or has_proof(model, rule, inputs, source)):
            faults.append(f"line {rule.line}: proved dead, but fires on {min(firing, key=len)}")
        raw = verdict.witness and verdict.witness.raw
        # cg-proc shows neither a cut nor a removed cohort.
        is_seen = rule.type != "DELIMIT" and not any(r.type in _REMOVING for r in grammar.rules)
        if raw and is_seen and "sections" not in start.analyser.dix.features:
            lines = start.fired(files, [raw])
            faults += [f"line {rule.line}: not on {raw}"] * bool(
                lines and rule.line not in lines[0]
            )
    counts = Counter(str(verdict.status) for verdict in verdicts.values())
    counts.update(chains=1, pipeline=sum(v.scope == "pipeline" for v in verdicts.values()))
    return [f"seed {seed}: {fault}" for fault in faults], counts
