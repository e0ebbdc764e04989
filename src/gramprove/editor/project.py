"""One grammar under edit: each revision is read, linted and proved, until the next one comes."""

from __future__ import annotations

import copy
import gc
import logging
import os
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import replace
from functools import partial
from queue import SimpleQueue

from gramprove.cg.check import findings_of
from gramprove.cg.consequences import with_consequences
from gramprove.cg.examples import Result
from gramprove.cg.lint import lint
from gramprove.cg.pipeline import Pipeline, PipelineSettings
from gramprove.cg.pipeline.settings import Loaded
from gramprove.cg.prove import Memory, Status, Verdict, decide_rules, stored_memory
from gramprove.cg.syntax.model import Grammar
from gramprove.cg.syntax.parser import parse_tolerantly
from gramprove.editor.revision import OutdatedError, Revision
from gramprove.editor.rule_edit import rule_edit
from gramprove.editor.sentences import trials_in_turn
from gramprove.editor.settings import SettingsFinder
from gramprove.errors import InputError, Problem
from gramprove.files import read_text
from gramprove.report.codes.cg_lint import UNUSED_SET
from gramprove.report.findings import Finding

_TYPING_PAUSE = 0.08
_SECONDS_BETWEEN_NEWS = 0.3
_WORK_PER_NEWS = 5
"""Proving gets at least this many times as long as wording its results takes."""
_FEWEST_STATEMENTS = 200
"""A smaller grammar is linted whole as soon as an excerpt of it would be."""
_MOST_RULES_FIRST = 3
_SECONDS_FOR_EDITED_RULES = 1.0
_RULES_PER_WORKER = 200
"""After an edit most rules cost one replay, and fewer would not repay the start of a process."""

_Task = tuple[Callable[[Revision], None], Revision]

_log = logging.getLogger(__name__)


class Project:
    """Reading, linting, proving and examples have a thread each: the quick never wait for the slow.

    After an edit of a few rules the order is their lints, the parse, their verdicts, all lints, and
    all verdicts. `on_news` is called from the threads whenever a revision has more to show.
    """

    def __init__(
        self,
        root: str,
        find_settings: SettingsFinder,
        on_news: Callable[[Project, Revision], None],
        jobs: int = 1,
    ) -> None:
        self.root = root
        self.revision = Revision({})
        self.grammar: Grammar | None = None
        """The latest that was parsed, which may lag behind the text."""
        self.pipeline = Pipeline()
        """For the lints and for completion; the prover's has caches of its own."""
        self.files: Loaded = {}
        """Those of the pipeline, as they have been read."""
        self._jobs = jobs
        self._linting = threading.Lock()
        """Guards the caches of `pipeline`."""
        self._wording = threading.Lock()
        self._linted: Revision | None = None
        """The latest without errors that was linted whole."""
        self._find_settings = find_settings
        self._on_news = on_news
        self._memory: Memory | None = None
        self._loaded: tuple[object, Pipeline, tuple[Problem, ...]] = None, self.pipeline, ()
        self._was_broken = False
        self._seconds_to_lint = 0.0
        self._queues = [self._start() for _ in range(4)]
        self._reader, self._linter, self._prover, self._tester = self._queues

    def update(self, texts: Mapping[str, str]) -> None:
        """Start again. `texts` are the open files, by path."""
        self._cancel()
        self.revision = Revision(texts)
        self._reader.put((self._read, self.revision))

    def close(self) -> None:
        self._cancel()
        for queue in self._queues:
            queue.put(None)

    def _cancel(self) -> None:
        self.revision.outdated.set()
        self.revision.release_waiters()

    def _start(self) -> SimpleQueue[_Task | None]:
        queue: SimpleQueue[_Task | None] = SimpleQueue()

        def serve() -> None:
            while task := queue.get():
                work, revision = task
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
        except OutdatedError:
            pass
        except InputError as error:
            revision.problems += tuple(error.problems)
            self._give_up(revision)
        except Exception as error:
            _log.exception("checking %s failed", self.root)
            revision.problems += (Problem(f"gramprove failed on this grammar: {error!r}"),)
            self._give_up(revision)

    def _give_up(self, revision: Revision) -> None:
        if not revision.linted.is_set():
            revision.findings = []  # nothing would replace those of the excerpt
        revision.release_waiters()
        self._finish(revision)

    def _finish(self, revision: Revision) -> None:
        revision.is_finished = True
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
        self._lint_edit(revision)
        flags_only = settings.pipeline.for_any_input().load()
        parsed = parse_tolerantly(
            text,
            self.root,
            unsaved=revision.texts,
            encoding=settings.pipeline.encoding,
            cg3=settings.pipeline.cg3,
            before_each=revision.stop_if_outdated,
        )
        if parsed.problems or parsed.grammar.sources != revision.sources:
            revision.edit, revision.lints, revision.findings = None, [], []
        revision.sources = parsed.grammar.sources
        self.grammar = revision.grammar = flags_only.place(parsed.grammar)
        revision.problems += parsed.problems
        revision.is_broken = bool(parsed.problems)
        revision.readable.set()
        # Otherwise the editor keeps what it shows until the lints come, and does not flicker.
        if revision.is_broken or self._was_broken:
            self._on_news(self, revision)
        self._was_broken = revision.is_broken
        if revision.edit:
            self._prover.put((self._decide_edit, revision))
        self._linter.put((self._lint, revision))

    def _lint_edit(self, revision: Revision) -> None:
        base, settings = self._linted, revision.settings
        if not (base and base.grammar and base.settings == settings and self._is_loaded(revision)):
            return
        if len(base.grammar.outline.statements) < _FEWEST_STATEMENTS:
            return
        opened = {os.path.realpath(path): text for path, text in revision.texts.items()}
        texts = {f: opened.get(os.path.realpath(f), text) for f, text in base.sources.items()}
        if (edit := rule_edit(base.grammar, texts)) is None:
            return
        with self._linting:
            lints = edit.lints(base.lints, self.pipeline, paranoid=settings.paranoid)
        if lints is not None:
            revision.edit, revision.sources, revision.lints = edit, edit.sources, lints
            self._show_findings(revision)

    def _decide_edit(self, revision: Revision) -> None:
        """Without the memory, which takes longer to carry over than a rule takes to decide."""
        grammar = revision.grammar
        assert grammar and revision.edit
        rules = revision.edit.rules_in(grammar)[:_MOST_RULES_FIRST]
        for verdict in decide_rules(grammar, rules, self._loaded[1]):
            # Another rule's sentence may yet settle an unknown one.
            if verdict.status is not Status.UNKNOWN:
                revision.verdicts[verdict.rule] = verdict
        if any(map(_is_remarkable, revision.verdicts.values())):
            self._show_findings(revision)
        revision.edit_decided.set()

    def _lint(self, revision: Revision) -> None:
        grammar, settings = revision.grammar, revision.settings
        assert grammar
        # What a broken statement adds is not known, so no tag can be called missing.
        pipeline = self.pipeline
        if revision.is_broken or not self._is_loaded(revision):
            pipeline = settings.pipeline.for_any_input().load()
        # A half-typed statement is about to change.
        if revision.is_broken and revision.outdated.wait(self._seconds_to_lint):
            return
        if revision.edit:
            revision.edit_decided.wait(_SECONDS_FOR_EDITED_RULES)
        started = time.thread_time()
        with self._linting:
            lints = _lints_of(revision, pipeline)
        self._seconds_to_lint = time.thread_time() - started
        revision.linted_with = pipeline.digest
        revision.lints = _beside_errors(lints, revision.problems) if revision.is_broken else lints
        self._show_findings(revision)
        revision.linted.set()
        if revision.is_broken:
            # The verdicts of what is left would not be those of the grammar.
            self._give_up(revision)
        else:
            self._linted = revision
            self._prover.put((self._prove, revision))

    def _prove(self, revision: Revision) -> None:
        grammar, settings = revision.grammar, revision.settings
        assert grammar
        pipeline = self._load_pipeline(revision)
        if revision.linted_with != pipeline.digest:
            revision.lints = _lints_of(revision, pipeline)
            self._show_findings(revision)
        revision.stop_if_outdated()
        self._tester.put((partial(self._try_examples, self.files), revision))
        due, has_news = 0.0, False

        def on_verdict(verdict: Verdict) -> None:
            nonlocal due, has_news
            revision.stop_if_outdated()
            has_news |= _is_remarkable(verdict) or verdict.rule in revision.verdicts
            revision.verdicts[verdict.rule] = verdict
            if (started := time.monotonic()) >= due or len(revision.verdicts) == len(grammar.rules):
                if has_news:
                    self._show_findings(revision)
                else:
                    self._on_news(self, revision)
                spent, has_news = time.monotonic() - started, False
                due = started + max(_SECONDS_BETWEEN_NEWS, spent * (1 + _WORK_PER_NEWS))

        rules = grammar.rules
        jobs = min(self._jobs, len(rules) // _RULES_PER_WORKER) if self._memory else self._jobs
        with self._remembering(settings.pipeline) as memory:
            decide_rules(grammar, rules, pipeline, jobs=jobs, memory=memory, on_verdict=on_verdict)
            wanted = [each for each in revision.lints if settings.selection.wants(each.code)]
            stop = revision.stop_if_outdated
            revision.lints = with_consequences(grammar, wanted, pipeline, memory, stop)
        self._memory = memory
        self._show_findings(revision)
        revision.stop_if_outdated()
        # This halts every thread, so it is best done while the user is not typing.
        gc.collect()
        self._finish(revision)

    def _try_examples(self, files: Loaded, revision: Revision) -> None:
        # This is what `cg test` calls the grammar in a baseline.
        subject, settings = f"{self.root} (examples)", revision.settings.for_examples
        for trials in trials_in_turn(revision, files):
            revision.trials += tuple(trials)
            failed = (t.finding for t in revision.trials if t.finding and t.result is Result.FAILED)
            revision.failed_examples = settings.shown(subject, revision.sources, failed)
            self._on_news(self, revision)
        revision.tried.set()

    def _show_findings(self, revision: Revision) -> None:
        """One thread at a time, lest the older findings be the last."""
        with self._wording:
            findings: Iterable[Finding] = revision.lints
            grammar, wants = revision.grammar, revision.settings.selection.wants
            verdicts = [verdict for _, verdict in sorted(revision.verdicts.copy().items())]
            is_whole = grammar and len(verdicts) == len(grammar.rules)
            if grammar and (is_whole or any(map(_is_remarkable, verdicts))):
                findings = findings_of(grammar, revision.lints, verdicts, wants)
            revision.findings = revision.settings.shown(self.root, revision.sources, findings)
        self._on_news(self, revision)

    def _is_loaded(self, revision: Revision) -> bool:
        return self._loaded[0] == _state_of(revision.settings.pipeline)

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
            files: Loaded = {}
            try:
                found = settings.load(files)
            except InputError as error:
                found, problems = settings.for_any_input().load(), tuple(error.problems)
            self.pipeline = replace(found, lexicon=copy.copy(found.lexicon))
            self._loaded, self._memory, self.files = (key, found, problems), None, files
        revision.problems += self._loaded[2]
        return self._loaded[1]


def _state_of(settings: PipelineSettings) -> object:
    return settings, [os.path.exists(file) and os.path.getmtime(file) for file in settings.files]


def _lints_of(revision: Revision, pipeline: Pipeline) -> list[Finding]:
    assert revision.grammar
    paranoid, stop = revision.settings.paranoid, revision.stop_if_outdated
    return lint(revision.grammar, pipeline=pipeline, paranoid=paranoid, between_steps=stop)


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
