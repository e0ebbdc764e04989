"""The requests and notifications that the server answers."""

from __future__ import annotations

import asyncio
import threading
from collections.abc import Callable
from typing import NamedTuple, TypeVar

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from gramprove import __version__
from gramprove.cg.pipeline.settings import Loaded
from gramprove.cg.prove import Arrivals
from gramprove.cg.syntax.model import Grammar
from gramprove.editor.completion import completions
from gramprove.editor.fixes import fixes_in
from gramprove.editor.hover import as_markdown, hover_at
from gramprove.editor.lifecycle import OrderlyProtocol, RefusalError, log_no_refusals
from gramprove.editor.marks import about_trial, marks_in, trials_at
from gramprove.editor.names import definitions_at, flattened, name_at, outline_of
from gramprove.editor.places import Places
from gramprove.editor.renaming import renamable_at, renamed
from gramprove.editor.revision import OutdatedError, Revision
from gramprove.editor.sentences import why
from gramprove.editor.settings import SettingsFinder
from gramprove.editor.tokens import LEGEND, tokens_in
from gramprove.editor.workspace import Workspace
from gramprove.errors import InputError

T = TypeVar("T")

_WATCHED = "**/{gramprove*.toml,gramprove*.json,*.cg3,*.rlx,*.dix,*.lexc,*.att}"
_SECONDS_BETWEEN_LOOKS = 0.02


class _View(NamedTuple):
    """An open file in the grammar as it now stands."""

    revision: Revision
    grammar: Grammar
    file: str
    places: Places
    loaded: Loaded

    async def reaches(self, step: threading.Event) -> None:
        """A waiting thread would be missed by the other requests."""
        while not step.is_set():
            await asyncio.sleep(_SECONDS_BETWEEN_LOOKS)

    async def answer(self, work: Callable[[], T]) -> T:
        """Of work that is too slow for the event loop, unless the text changes meanwhile."""
        try:
            self.revision.stop_if_outdated()
            result = await asyncio.to_thread(work)
            self.revision.stop_if_outdated()
        except OutdatedError:
            raise _changed_meanwhile() from None
        except InputError as error:
            raise RefusalError(str(error.problems[0])) from None
        return result


def _changed_meanwhile() -> RefusalError:
    """On this code an editor keeps what it shows, and asks again."""
    return RefusalError("the text has changed", types.LSPErrorCodes.ContentModified.value)


class Server(LanguageServer):
    protocol: OrderlyProtocol

    def __init__(self, find_settings: SettingsFinder, jobs: int = 1) -> None:
        # pygls would apply partial changes by Python's idea of a line, which is not the editor's.
        super().__init__(
            "gramprove", __version__, types.TextDocumentSyncKind.Full, protocol_cls=OrderlyProtocol
        )
        self.files = Workspace(self, find_settings, jobs)
        log_no_refusals()
        quick_fixes = types.CodeActionOptions(code_action_kinds=[types.CodeActionKind.QuickFix])
        self.feature(types.INITIALIZED)(_watch_files)
        self.feature(types.SHUTDOWN)(_shut_down)
        self.feature(types.TEXT_DOCUMENT_DID_OPEN)(_open)
        self.feature(types.TEXT_DOCUMENT_DID_CHANGE)(_change)
        self.feature(types.TEXT_DOCUMENT_DID_CLOSE)(_close)
        self.feature(types.TEXT_DOCUMENT_DID_SAVE)(_saved)
        self.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)(_changed_on_disk)
        self.feature(types.TEXT_DOCUMENT_HOVER)(_hover)
        self.feature(types.TEXT_DOCUMENT_DEFINITION)(_definition)
        self.feature(types.TEXT_DOCUMENT_REFERENCES)(_references)
        self.feature(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)(_outline)
        self.feature(types.TEXT_DOCUMENT_COMPLETION, types.CompletionOptions())(_complete)
        self.feature(types.TEXT_DOCUMENT_CODE_ACTION, quick_fixes)(_fixes)
        self.feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, LEGEND)(_tokens)
        self.feature(types.TEXT_DOCUMENT_INLAY_HINT)(_marks)
        self.feature(types.TEXT_DOCUMENT_PREPARE_RENAME)(_prepare_rename)
        self.feature(types.TEXT_DOCUMENT_RENAME)(_rename)
        self.command("gramprove.why")(_why)

    async def view(self, identifier: types.TextDocumentIdentifier) -> _View | None:
        """Waits for the parser. None if the file changes meanwhile, as positions are then stale."""
        if (document := self.files.documents.get(identifier.uri)) is None:
            return None
        version = document.version
        while self.files.documents.get(identifier.uri) is document and document.version == version:
            project = self.files.projects[document.root]
            revision = project.revision
            if not revision.readable.is_set():
                await asyncio.to_thread(revision.readable.wait)
                continue
            if revision.grammar is None or revision.outdated.is_set():
                break
            places = self.files.places(revision.grammar.sources)
            file = places.file_named(document.path)
            return _View(revision, revision.grammar, file, places, project.files) if file else None
        return None

    async def present_view(self, identifier: types.TextDocumentIdentifier) -> _View:
        """For requests to which an empty answer would be a wrong one."""
        document = self.files.documents.get(identifier.uri)
        version = document and document.version
        if view := await self.view(identifier):
            return view
        if document and document.version != version:
            raise _changed_meanwhile()
        raise RefusalError("this file has not been read as part of a grammar")

    def client_has(self, *path: str) -> object:
        """One of the editor's capabilities, any step of whose path may be missing."""
        found: object = self.client_capabilities
        for step in path:
            found = getattr(found, step, None)
        return found


def _watch_files(ls: Server, _: types.InitializedParams) -> None:
    if ls.client_has("workspace", "did_change_watched_files", "dynamic_registration"):
        options = types.DidChangeWatchedFilesRegistrationOptions(
            [types.FileSystemWatcher(_WATCHED)]
        )
        wish = types.Registration("files", types.WORKSPACE_DID_CHANGE_WATCHED_FILES, options)
        ls.client_register_capability(types.RegistrationParams([wish]))


def _shut_down(ls: Server, _: None) -> None:
    ls.files.shut_down()


def _open(ls: Server, params: types.DidOpenTextDocumentParams) -> None:
    opened = params.text_document
    ls.files.edit(opened.uri, opened.version, opened.text)


def _change(ls: Server, params: types.DidChangeTextDocumentParams) -> None:
    uri = params.text_document.uri
    ls.files.edit(uri, params.text_document.version, ls.workspace.get_text_document(uri).source)


def _close(ls: Server, params: types.DidCloseTextDocumentParams) -> None:
    ls.files.close(params.text_document.uri)


def _saved(ls: Server, _: types.DidSaveTextDocumentParams) -> None:
    ls.files.refresh()


def _changed_on_disk(ls: Server, params: types.DidChangeWatchedFilesParams) -> None:
    if any(change.uri not in ls.files.documents for change in params.changes):
        ls.files.refresh()


async def _hover(ls: Server, params: types.HoverParams) -> types.Hover | None:
    view = await ls.view(params.text_document)
    if view is None:
        return None
    revision, offset = view.revision, view.places.offset(view.file, params.position)
    if trials := trials_at(revision, view.file, offset):
        about = (each for trial in trials for each in about_trial(revision, view.loaded, trial))
        passages, span = await view.answer(lambda: list(about)), trials[0].example.span
    elif found := hover_at(revision, view.file, offset):
        passages, span = found
    else:
        return None
    formats = ls.client_has("text_document", "hover", "content_format")
    if isinstance(formats, list | tuple) and types.MarkupKind.Markdown in formats:
        contents = types.MarkupContent(types.MarkupKind.Markdown, as_markdown(passages))
    else:
        plain = "\n".join(passage.text for passage in passages)
        contents = types.MarkupContent(types.MarkupKind.PlainText, plain)
    return types.Hover(contents, view.places.range(span))


async def _definition(ls: Server, params: types.DefinitionParams) -> list[types.Location] | None:
    if (view := await ls.view(params.text_document)) is None:
        return None
    spans = definitions_at(view.grammar, view.file, view.places.offset(view.file, params.position))
    return [view.places.location(span) for span in dict.fromkeys(spans)]


async def _references(ls: Server, params: types.ReferenceParams) -> list[types.Location] | None:
    if (view := await ls.view(params.text_document)) is None:
        return None
    name = name_at(view.grammar, view.file, view.places.offset(view.file, params.position))
    if name is None:
        return None
    definitions = name.definitions if params.context.include_declaration else []
    spans = [*(each.name_span or each.span for each in definitions), *name.uses]
    return [view.places.location(span) for span in dict.fromkeys(spans)]


async def _outline(
    ls: Server, params: types.DocumentSymbolParams
) -> list[types.DocumentSymbol] | list[types.SymbolInformation] | None:
    if (view := await ls.view(params.text_document)) is None:
        return None
    symbols = outline_of(view.grammar, view.file, view.places)
    if ls.client_has("text_document", "document_symbol", "hierarchical_document_symbol_support"):
        return symbols
    return flattened(symbols, params.text_document.uri)


async def _complete(ls: Server, params: types.CompletionParams) -> types.CompletionList | None:
    """It does not wait for the parser: the names of a moment ago serve as well."""
    document = ls.files.documents.get(params.text_document.uri)
    if document is None:
        return None
    project = ls.files.projects[document.root]
    if project.grammar is None:
        await ls.view(params.text_document)
    if project.grammar is None:
        return None
    places = ls.files.places({document.path: document.text})
    offset = places.offset(document.path, params.position)
    tags = Arrivals(project.grammar, project.pipeline).known_tags
    return completions(project.grammar, tags, document.path, offset, document.text, places)


async def _fixes(ls: Server, params: types.CodeActionParams) -> list[types.CodeAction] | None:
    if (view := await ls.view(params.text_document)) is None:
        return None
    if view.revision.edit:  # the findings of an excerpt have no edits
        await view.reaches(view.revision.linted)
        if view.revision.outdated.is_set():
            return None
    lines = range(params.range.start.line + 1, params.range.end.line + 2)
    newline = ls.files.documents[params.text_document.uri].newline
    return list(fixes_in(view.revision, view.file, lines, view.places, newline))


async def _tokens(ls: Server, params: types.SemanticTokensParams) -> types.SemanticTokens:
    view = await ls.present_view(params.text_document)
    if view.revision.edit:  # colours are the less urgent
        await view.reaches(view.revision.linted)
    data = await view.answer(lambda: tokens_in(view.grammar, view.file, view.places))
    return types.SemanticTokens(data)


async def _marks(ls: Server, params: types.InlayHintParams) -> list[types.InlayHint]:
    view = await ls.present_view(params.text_document)
    if not ls.files.refreshes_marks:  # such an editor asks only once
        await view.reaches(view.revision.tried)
    lines = range(params.range.start.line, params.range.end.line + 1)
    return await view.answer(lambda: marks_in(view.revision, view.file, lines, view.places))


async def _prepare_rename(ls: Server, params: types.PrepareRenameParams) -> types.Range:
    view = await ls.present_view(params.text_document)
    offset = view.places.offset(view.file, params.position)
    span = await view.answer(lambda: renamable_at(view.revision, view.file, offset))
    return view.places.range(span)


async def _rename(ls: Server, params: types.RenameParams) -> types.WorkspaceEdit:
    view = await ls.present_view(params.text_document)
    revision, offset = view.revision, view.places.offset(view.file, params.position)
    # The revision's own texts are not renewed for an edit of another grammar.
    texts, new = ls.files.texts(), params.new_name
    found = await view.answer(lambda: renamed(revision, texts, view.file, offset, new))
    if texts != ls.files.texts():
        raise _changed_meanwhile()
    changes: dict[str, list[types.TextEdit]] = {}
    for grammar, spans in found:
        places, done = ls.files.places(grammar.sources), set(changes)
        for span in spans:
            if (uri := places.uri_of(span.file)) not in done:
                changes.setdefault(uri, []).append(types.TextEdit(places.range(span), new))
    return types.WorkspaceEdit(changes=changes)


async def _why(ls: Server, at: types.TextDocumentPositionParams, sentence: str) -> str:
    """About the rule at that place, or else about each word."""
    view = await ls.present_view(at.text_document)
    if view.revision.is_broken:
        raise RefusalError("mend the syntax errors first")
    if not sentence.strip():
        raise RefusalError("the sentence is empty")
    offset = view.places.offset(view.file, at.position)
    statement = view.grammar.outline.statement_at(view.file, offset)
    rule = view.grammar.rules[statement.rule] if statement and statement.rule is not None else None
    return await view.answer(lambda: why(view.revision, view.loaded, sentence, rule))
