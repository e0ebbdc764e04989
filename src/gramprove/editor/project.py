"""One grammar under edit: each revision is read, linted and proved, until the next one comes."""

from __future__ import annotations

import copy
import logging
import os
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from queue import SimpleQueue

from gramprove.cg.check import findings_of
from gramprove.cg.consequences import with_consequences
from gramprove.cg.lint import lint
from gramprove.cg.page.scenes import Stage
from gramprove.cg.pipeline import Pipeline, PipelineSettings
from gramprove.cg.prove import Memory, Status, Verdict, decide_rules, stored_memory
from gramprove.cg.syntax.model import Grammar
from gramprove.cg.syntax.parser import parse_tolerantly
from gramprove.editor.settings import Settings, SettingsFinder
from gramprove.errors import InputError, Problem
from gramprove.files import read_text
from gramprove.report.codes.cg_lint import UNUSED_SET
from gramprove.report.findings import Finding

_TYPING_PAUSE = 0.08
_SECONDS_BETWEEN_NEWS = 0.3
_WORK_PER_NEWS = 5
"""Proving gets at least this many times as long as wording its results takes."""

_log = logging.getLogger(__name__)


@dataclass(eq=False)
class Revision:
    """What is known so far about one state of the files. Threads only ever add to it."""

    texts: Mapping[str, str]
    settings: Settings = field(default_factory=Settings)
    grammar: Grammar | None = None
    problems: tuple[Problem, ...] = ()
    """Syntax errors, and files that cannot be used."""
    is_broken: bool = False
    lints: list[Finding] = field(default_factory=list)
    linted_with: str | None = None
    """The pipeline's digest. The first lints do not wait for its files to load."""
    findings: list[Finding] = field(default_factory=list)
    """Those to show."""
    verdicts: dict[int, Verdict] = field(default_factory=dict)
    is_finished: bool = False
    readable: threading.Event = field(default_factory=threading.Event)
    """Set once it has been parsed, or never will be."""
    outdated: threading.Event = field(default_factory=threading.Event)

    @cached_property
    def stage(self) -> Stage:
        assert self.grammar
        return Stage(self.grammar)


class _OutdatedError(Exception):
    pass


class Project:
    """Reading, linting and proving have a thread each, so that the quick never wait for the slow.

    `on_news` is called from those threads whenever a revision has more to show.
    """

    def __init__(
        self, root: str, find_settings: SettingsFinder, on_news: Callable[[Project, Revision], None]
    ) -> None:
        self.root = root
        self.revision = Revision({})
        self.grammar: Grammar | None = None
        """The latest that was parsed, which may lag behind the text."""
        self.pipeline = Pipeline()
        """For the lints and for completion; the prover's has caches of its own."""
        self._find_settings = find_settings
        self._on_news = on_news
        self._memory: Memory | None = None
        self._loaded: tuple[object, Pipeline, tuple[Problem, ...]] = None, self.pipeline, ()
        self._was_broken = False
        self._seconds_to_lint = 0.0
        self._to_read = self._start(self._read)
        self._to_lint = self._start(self._lint)
        self._to_prove = self._start(self._prove)

    def update(self, texts: Mapping[str, str]) -> None:
        """Start again. `texts` are the open files, by path."""
        self._cancel()
        self.revision = Revision(texts)
        self._to_read.put(self.revision)

    def close(self) -> None:
        self._cancel()
        for queue in (self._to_read, self._to_lint, self._to_prove):
            queue.put(None)

    def _cancel(self) -> None:
        self.revision.outdated.set()
        self.revision.readable.set()

    def _start(self, work: Callable[[Revision], None]) -> SimpleQueue[Revision | None]:
        queue: SimpleQueue[Revision | None] = SimpleQueue()

        def serve() -> None:
            while revision := queue.get():
                if not revision.outdated.is_set():
                    with self._surviving(revision):
                        work(revision)

        # A daemon, so that a long proof does not keep the editor from quitting.
        threading.Thread(target=serve, daemon=True).start()
        return queue

    @contextmanager
    def _surviving(self, revision: Revision) -> Iterator[None]:
        try:
            yield
        except _OutdatedError:
            pass
        except InputError as error:
            revision.problems += tuple(error.problems)
            self._finish(revision)
        except Exception as error:
            _log.exception("checking %s failed", self.root)
            revision.problems += (Problem(f"gramprove failed on this grammar: {error!r}"),)
            self._finish(revision)

    def _finish(self, revision: Revision) -> None:
        revision.is_finished = True
        revision.readable.set()
        self._on_news(self, revision)

    def _read(self, revision: Revision) -> None:
        if revision.outdated.wait(_TYPING_PAUSE):
            return
        try:
            revision.settings = self._find_settings(self.root)
        except InputError as error:
            revision.problems += tuple(error.problems)
        settings, text = revision.settings, revision.texts.get(self.root)
        if text is None:
            text = read_text(self.root, settings.pipeline.encoding)
        if "\0" in text:
            line = text.count("\n", 0, text.index("\0")) + 1
            raise InputError("a grammar cannot hold a NUL character", self.root, line)
        flags_only = settings.pipeline.for_any_input().load()
        parsed = parse_tolerantly(
            text,
            self.root,
            unsaved=revision.texts,
            encoding=settings.pipeline.encoding,
            cg3=settings.pipeline.cg3,
        )
        self.grammar = revision.grammar = flags_only.place(parsed.grammar)
        revision.problems += parsed.problems
        revision.is_broken = bool(parsed.problems)
        revision.readable.set()
        # Otherwise the editor keeps what it shows until the lints come, and does not flicker.
        if revision.is_broken or self._was_broken:
            self._on_news(self, revision)
        self._was_broken = revision.is_broken
        self._to_lint.put(revision)

    def _lint(self, revision: Revision) -> None:
        grammar, settings = revision.grammar, revision.settings
        assert grammar
        # What a broken statement adds is not known, so no tag can be called missing.
        pipeline = self.pipeline
        if revision.is_broken or self._loaded[0] != _state_of(settings.pipeline):
            pipeline = settings.pipeline.for_any_input().load()
        # Lints cannot be stopped, and a half-typed statement is about to change.
        if revision.is_broken and revision.outdated.wait(self._seconds_to_lint):
            return
        started = time.thread_time()
        lints = lint(grammar, pipeline=pipeline, paranoid=settings.paranoid)
        self._seconds_to_lint = time.thread_time() - started
        revision.linted_with = pipeline.digest
        revision.lints = _beside_errors(lints, revision.problems) if revision.is_broken else lints
        revision.findings = settings.shown(grammar, revision.lints)
        if revision.is_broken:
            # The verdicts of what is left would not be those of the grammar.
            self._finish(revision)
        else:
            self._on_news(self, revision)
            self._to_prove.put(revision)

    def _prove(self, revision: Revision) -> None:
        grammar, settings = revision.grammar, revision.settings
        assert grammar
        pipeline = self._load_pipeline(revision)
        if revision.linted_with != pipeline.digest:
            revision.lints = lint(grammar, pipeline=pipeline, paranoid=settings.paranoid)
            revision.findings = settings.shown(grammar, revision.lints)
            self._on_news(self, revision)
        _stop_if_outdated(revision)
        due, has_news = 0.0, False

        def on_verdict(verdict: Verdict) -> None:
            nonlocal due, has_news
            _stop_if_outdated(revision)
            revision.verdicts[verdict.rule] = verdict
            has_news |= _is_remarkable(verdict)
            if (started := time.monotonic()) >= due or len(revision.verdicts) == len(grammar.rules):
                if has_news:
                    revision.findings = _findings_so_far(revision, grammar)
                self._on_news(self, revision)
                spent, has_news = time.monotonic() - started, False
                due = started + max(_SECONDS_BETWEEN_NEWS, spent * (1 + _WORK_PER_NEWS))

        with self._remembering(settings.pipeline) as memory:
            decide_rules(grammar, grammar.rules, pipeline, memory=memory, on_verdict=on_verdict)
            wanted = [each for each in revision.lints if settings.selection.wants(each.code)]
            stop = partial(_stop_if_outdated, revision)
            revision.lints = with_consequences(grammar, wanted, pipeline, memory, stop)
        self._memory = memory
        revision.findings = _findings_so_far(revision, grammar)
        self._finish(revision)

    def _remembering(self, settings: PipelineSettings) -> AbstractContextManager[Memory]:
        """The cache of `cg check` until one check is through; later ones spare the disk."""
        if self._memory is None and not settings.no_cache and os.path.isabs(self.root):
            return stored_memory(self.root, settings)
        return nullcontext(self._memory or Memory())

    def _load_pipeline(self, revision: Revision) -> Pipeline:
        """A file that cannot be read is reported, and the check goes on for any input."""
        settings = revision.settings.pipeline
        if (key := _state_of(settings)) != self._loaded[0]:
            problems: tuple[Problem, ...] = ()
            try:
                found = settings.load()
            except InputError as error:
                found, problems = settings.for_any_input().load(), tuple(error.problems)
            self.pipeline = replace(found, lexicon=copy.copy(found.lexicon))
            self._loaded, self._memory = (key, found, problems), None
        revision.problems += self._loaded[2]
        return self._loaded[1]


def _state_of(settings: PipelineSettings) -> object:
    return settings, [os.path.exists(file) and os.path.getmtime(file) for file in settings.files]


def _stop_if_outdated(revision: Revision) -> None:
    if revision.outdated.is_set():
        raise _OutdatedError


def _beside_errors(lints: list[Finding], errors: Iterable[Problem]) -> list[Finding]:
    """Those that do not merely follow from a syntax error."""
    broken = {(error.file, error.line) for error in errors}
    return [
        finding
        for finding in lints
        if finding.code is not UNUSED_SET
        and (finding.location.file, finding.location.line) not in broken
    ]


def _is_remarkable(verdict: Verdict) -> bool:
    doubts = verdict.on_ordinary_input, verdict.not_seen, verdict.subsumed_by, verdict.unreal
    return verdict.status is not Status.LIVE or verdict.overturned or doubts != (None,) * 4


def _findings_so_far(revision: Revision, grammar: Grammar) -> list[Finding]:
    verdicts = [verdict for _, verdict in sorted(revision.verdicts.items())]
    findings = findings_of(grammar, revision.lints, verdicts, revision.settings.selection.wants)
    return revision.settings.shown(grammar, findings)
