"""The open files, the grammars that they belong to, and what the editor has been told of them."""

from __future__ import annotations

import asyncio
import os
import uuid
from concurrent.futures import Future
from dataclasses import dataclass

from lsprotocol import types
from pygls import uris
from pygls.lsp.server import LanguageServer

from gramprove.cg.examples import Trial
from gramprove.editor.diagnostics import diagnostics_by_uri
from gramprove.editor.places import Places
from gramprove.editor.project import Project
from gramprove.editor.revision import Revision
from gramprove.editor.roots import includes_in, root_of
from gramprove.editor.settings import SettingsFinder


@dataclass
class Document:
    uri: str
    path: str
    """For a buffer without a file, its URI."""
    root: str
    version: int = 0
    text: str = ""
    """With `\\n` line ends."""
    newline: str = "\n"


class Workspace:
    """Every method runs on the server's event loop."""

    def __init__(self, server: LanguageServer, find_settings: SettingsFinder, jobs: int) -> None:
        self._server = server
        self._jobs = jobs
        self._find_settings = find_settings
        self.documents: dict[str, Document] = {}
        self.projects: dict[str, Project] = {}
        self._shown: dict[str, dict[str, list[types.Diagnostic]]] = {}
        """By root and by URI."""
        self._told: dict[str, tuple[int | None, list[types.Diagnostic]]] = {}
        self._marked: dict[str, tuple[Trial, ...]] = {}
        """By root, the examples that the editor was last asked to mark."""
        self._progress: dict[str, str] = {}
        """By root, the token of the progress bar."""
        self._begun: set[str] = set()
        """The tokens that the editor has accepted. No other may be used."""

    def edit(self, uri: str, version: int, text: str) -> None:
        """A file has been opened or changed."""
        is_new = uri not in self.documents
        path = (uri.startswith("file:") and uris.to_fs_path(uri)) or uri
        document = self.documents.setdefault(uri, Document(uri, path, root=path))
        includes = includes_in(document.text)
        document.version, document.newline = version, "\r\n" if "\r\n" in text else "\n"
        # A space in the place of a byte-order mark keeps the columns as the editor counts them.
        text = " " + text[1:] if text.startswith("\ufeff") else text
        document.text = text.replace("\r\n", "\n").replace("\r", "\n")
        if is_new or includes != includes_in(document.text):
            self._assign_roots()
        self._update(path, document.root)

    def close(self, uri: str) -> None:
        if document := self.documents.pop(uri, None):
            self._assign_roots()
            self._update(document.path, document.root)

    def refresh(self) -> None:
        """Files have changed on the disk: settings, a lexicon or an included file."""
        self._assign_roots()
        for project in self.projects.values():
            project.update(self.texts())

    def shut_down(self) -> None:
        for project in self.projects.values():
            project.close()

    def places(self, sources: dict[str, str]) -> Places:
        return Places(sources, self._server.workspace.position_codec, self._uri_of)

    def texts(self) -> dict[str, str]:
        return {document.path: document.text for document in self.documents.values()}

    def _uri_of(self, file: str) -> str:
        """An open file keeps the URI that the editor gave it."""
        real = os.path.realpath(file)
        opened = (d.uri for d in self.documents.values() if os.path.realpath(d.path) == real)
        return next(opened, None) or uris.from_fs_path(os.path.abspath(file)) or file

    def _assign_roots(self) -> None:
        texts, loop = self.texts(), asyncio.get_running_loop()

        def on_news(project: Project, revision: Revision) -> None:
            if not revision.outdated.is_set() and not loop.is_closed():
                loop.call_soon_threadsafe(self._show, project, revision)

        for document in self.documents.values():
            document.root = root = root_of(document.path, texts)
            if root not in self.projects:
                self.projects[root] = Project(root, self._find_settings, on_news, self._jobs)
                self.projects[root].update(texts)
        for root in self.projects.keys() - {each.root for each in self.documents.values()}:
            self.projects.pop(root).close()
            self._shown.pop(root, None)
            self._marked.pop(root, None)
            self._show_progress(root, None)
        self._publish()

    def _update(self, path: str, own_root: str) -> None:
        """Several grammars can include one file."""
        for root, project in self.projects.items():
            grammar = project.grammar
            if root == own_root or not grammar or self.places(grammar.sources).file_named(path):
                project.update(self.texts())
                # They point into the text as it was. The editor moves its own copy along.
                self._shown.pop(root, None)

    def _show(self, project: Project, revision: Revision) -> None:
        if revision.outdated.is_set():
            return
        # Read first: the findings are complete before the revision is marked as finished.
        is_running = not revision.is_finished and not revision.is_broken
        places = self.places(revision.sources)
        self._shown[project.root] = diagnostics_by_uri(revision, project.root, places)
        self._publish()
        self._show_progress(project.root, revision if is_running else None)
        if self._marked.get(project.root, ()) is not revision.trials and self.refreshes_marks:
            self._marked[project.root] = revision.trials
            self._server.workspace_inlay_hint_refresh(None)

    @property
    def refreshes_marks(self) -> bool:
        workspace = self._server.client_capabilities.workspace
        return bool(workspace and workspace.inlay_hint and workspace.inlay_hint.refresh_support)

    def _publish(self) -> None:
        everywhere = {uri for shown in self._shown.values() for uri in shown}
        for uri in sorted(everywhere | self._told.keys() | self.documents.keys()):
            if document := self.documents.get(uri):
                if document.root not in self._shown:
                    continue
                state = document.version, self._shown[document.root].get(uri, [])
                self._tell(uri, *state)
            elif uri in everywhere or self._shown.keys() == self.projects.keys():
                lists = (shown[uri] for shown in self._shown.values() if uri in shown)
                self._tell(uri, None, next(lists, []))

    def _tell(self, uri: str, version: int | None, diagnostics: list[types.Diagnostic]) -> None:
        if self._told.get(uri) != (version, diagnostics):
            self._told[uri] = version, diagnostics
            parameters = types.PublishDiagnosticsParams(uri, diagnostics, version)
            self._server.text_document_publish_diagnostics(parameters)

    def _show_progress(self, root: str, running: Revision | None) -> None:
        window, bars = self._server.client_capabilities.window, self._server.work_done_progress
        if not (window and window.work_done_progress):
            return
        if running is None or running.grammar is None:
            if (token := self._progress.pop(root, None)) and token in self._begun:
                self._end_progress(token)
            return
        done, total = len(running.verdicts), len(running.grammar.rules)
        message, percentage = f"{done:,} of {total:,} rules", 100 * done // max(total, 1)
        if root in self._progress:
            report = types.WorkDoneProgressReport(message=message, percentage=percentage)
            if self._progress[root] in self._begun:
                bars.report(self._progress[root], report)
            return
        token = self._progress[root] = uuid.uuid4().hex
        title = f"Checking {os.path.basename(root)}"

        def begin(reply: Future[None]) -> None:
            if reply.cancelled() or reply.exception():
                return
            self._begun.add(token)
            bars.begin(
                token, types.WorkDoneProgressBegin(title, message=message, percentage=percentage)
            )
            if self._progress.get(root) != token:  # the check ended before the reply came
                self._end_progress(token)

        # `bars.create` would log a traceback for a refusal.
        request = types.WorkDoneProgressCreateParams(token)
        self._server.window_work_done_progress_create(request).add_done_callback(begin)

    def _end_progress(self, token: str) -> None:
        self._begun.remove(token)
        self._server.work_done_progress.end(token, types.WorkDoneProgressEnd())
