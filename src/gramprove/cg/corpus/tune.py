"""`cg tune`: improves a grammar on a gold corpus by moving, loosening and disabling rules."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from gramprove.cg.corpus.coverage import RuleCoverage
from gramprove.cg.corpus.gold import Granularity
from gramprove.cg.corpus.rewriting import Rewriter, Version
from gramprove.cg.corpus.score import Counts
from gramprove.cg.corpus.trials import Assessment, Gain, Material, Trial
from gramprove.cg.engine.state import LoopError
from gramprove.cg.stream.texts import open_text
from gramprove.cg.syntax.model import Grammar, Rule
from gramprove.cg.syntax.parser import parse_grammar
from gramprove.errors import InputError
from gramprove.files import StrPath


@dataclass(frozen=True)
class Round:
    """The scores after a round. Round 0 is the grammar as it came."""

    number: int
    changes: int
    training: Counts
    held_out: Counts


@dataclass(frozen=True)
class Change:
    rule: Rule
    """In the original grammar."""
    description: str


@dataclass(frozen=True)
class Tuned:
    text: str
    """The new grammar."""
    rounds: tuple[Round, ...]
    changes: tuple[Change, ...]

    @property
    def error_reduction(self) -> float:
        """In percent: how much of what held-out F lacked of 100 has been gained."""
        before, after = (self.rounds[n].held_out.per_token.f for n in (0, -1))
        return 100 * (after - before) / (100 - before or 1)


def tune_grammar(
    grammar: Grammar,
    corpus: StrPath,
    gold: StrPath,
    *,
    rounds: int = 5,
    held_out: float = 0.2,
    threshold: float = 0.25,
    min_gain: int = 2,
    granularity: Granularity | None = None,
    encoding: str | None = None,
    on_round: Callable[[Round], None] = lambda finished: None,
) -> Tuned:
    """`held_out` is the share of the corpus that is only scored, and decides nothing.

    A rule is bad if at least the share `threshold` of its firings remove the gold reading. A change
    is kept if it raises F on the rest of the corpus, and gains `min_gain` tokens there.
    """
    if not 0 < held_out < 1:
        raise InputError("the held-out share must lie between 0 and 1")
    texts = open_text(corpus, encoding), open_text(gold, encoding)
    material = Material(grammar, *texts, granularity or Granularity(), held_out)
    tuner = _Tuner(grammar, material, threshold, min_gain, encoding)
    versions = [Version.original(rule) for rule in tuner.rewriter.rules]
    assessment, records = tuner.assess(versions)
    history = [Round(0, 0, assessment.training, assessment.held_out)]
    on_round(history[0])
    for number in range(1, rounds + 1):
        proposed = tuner.improve(versions, records, assessment.training)
        if proposed == versions:
            break
        # Trials see each sentence alone, so the whole text has the last word.
        assessment, records = tuner.assess(proposed)
        if assessment.training.per_token.f <= history[-1].training.per_token.f:
            break
        count = sum(old != new for old, new in zip(versions, proposed, strict=True))
        history.append(Round(number, count, assessment.training, assessment.held_out))
        on_round(history[-1])
        versions = proposed
    changed = [version for version in versions if version != Version.original(version.rule)]
    changes = (Change(version.rule, tuner.rewriter.describe(version)) for version in changed)
    return Tuned(tuner.rewriter.write(changed)[0], tuple(history), tuple(changes))


class _Tuner:
    def __init__(
        self,
        grammar: Grammar,
        material: Material,
        threshold: float,
        min_gain: int,
        encoding: str | None,
    ) -> None:
        self.rewriter = Rewriter(grammar)
        self._file = grammar.file
        self._cg3 = grammar.release.name
        self._material = material
        self._threshold = threshold
        self._min_gain = min_gain
        self._encoding = encoding
        self._reach = material.reach(self.rewriter.rules)

    def _parse(self, versions: list[Version]) -> tuple[Grammar, dict[Version, Rule]]:
        text, starts = self.rewriter.write(versions)
        grammar = parse_grammar(text, self._file, encoding=self._encoding, cg3=self._cg3)
        own = {rule.span.start: rule for rule in grammar.rules if rule.span.file == self._file}
        return grammar, {version: own[start] for start, version in starts.items()}

    def assess(self, versions: list[Version]) -> tuple[Assessment, dict[Version, RuleCoverage]]:
        grammar, rules = self._parse(versions)
        assessment = self._material.assess(grammar)
        return assessment, {each: assessment.ledger.entry(rule) for each, rule in rules.items()}

    def _candidates(self, version: Version, record: RuleCoverage | None) -> Iterator[Version]:
        """A good rule may grow bolder, one with errors more careful, and a bad one may go."""
        rule = version.rule
        if record is None:
            yield version._replace(disabled=False)
            return
        is_bad = bool(record.errors) and (record.error_rate or 0) >= self._threshold
        if is_bad:
            yield version._replace(disabled=True)
        steps = dict(self.rewriter.toggles(rule))
        careful = {start for start, has_c in steps.items() if has_c != (start in version.toggled)}
        for group, is_wanted in (careful, not is_bad), (steps.keys() - careful, record.errors):
            subsets = [{start} for start in sorted(group)] + [group] * (len(group) > 1)
            for subset in subsets if is_wanted else ():
                yield version._replace(toggled=version.toggled ^ subset)
        for step, is_wanted in (-1, not is_bad), (1, record.errors):
            if is_wanted and self.rewriter.can_stand_in(rule, version.section + step):
                yield version._replace(section=version.section + step)

    def improve(
        self, versions: list[Version], records: dict[Version, RuleCoverage], counts: Counts
    ) -> list[Version]:
        """One round: each rule in turn takes the best of its changes, if any helps."""
        options = {
            version: list(self._candidates(version, records.get(version)))
            for version in versions
            if version.rule in self._reach
        }
        offered = [option for each in options.values() for option in each]
        grammar, rules = self._parse(versions + offered)
        trial = Trial(grammar, self._material)
        bits = {version: trial.program.bit(rule) for version, rule in rules.items()}
        allowed = ~sum(bits.get(option, 0) for option in offered)
        gains = trial.gains(allowed, range(len(self._material.sentences)))
        chosen: dict[Version, Version] = {}
        for version, own in options.items():
            others, best = allowed & ~bits.get(version, 0), None
            for option in own:
                try:
                    new = trial.gains(others | bits.get(option, 0), self._reach[version.rule])
                except LoopError:
                    continue
                result = _shifted(counts, gains, new)
                gain = result.exact + result.surviving - counts.exact - counts.surviving
                leader = best[0] if best else counts
                if gain >= self._min_gain and result.per_token.f > leader.per_token.f:
                    best, chosen[version] = (result, new), option
            if best:
                counts, allowed = best[0], others | bits.get(chosen[version], 0)
                gains.update(best[1])
        return [chosen.get(version, version) for version in versions]


def _shifted(counts: Counts, old: dict[int, Gain], new: dict[int, Gain]) -> Counts:
    """The counts per token, once some sentences have new results."""
    exact = sum(gain.exact - old[number].exact for number, gain in new.items())
    surviving = sum(gain.surviving - old[number].surviving for number, gain in new.items())
    return counts._replace(exact=counts.exact + exact, surviving=counts.surviving + surviving)
