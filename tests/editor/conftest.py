"""A real client, which drives `gramprove lsp` over standard input and output."""

import asyncio
import os
import sys

import pytest
import pytest_asyncio
import pytest_lsp
from lsprotocol import types

PATIENCE = 60


class Buffer:
    """An open file. It counts columns in UTF-16 units by its own means, as editors do."""

    def __init__(self, editor, uri, text):
        self.editor, self.client, self.uri, self.text = editor, editor.client, uri, text
        self.version = 1
        self.id = types.TextDocumentIdentifier(uri)
        item = types.TextDocumentItem(uri, "cg3", 1, text)
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))

    def set(self, text):
        self.text, self.version = text, self.version + 1
        identifier = types.VersionedTextDocumentIdentifier(self.version, self.uri)
        change = types.TextDocumentContentChangeWholeDocument(text)
        self.client.text_document_did_change(
            types.DidChangeTextDocumentParams(identifier, [change])
        )

    def close(self):
        self.client.text_document_did_close(types.DidCloseTextDocumentParams(self.id))

    def save(self):
        self.client.text_document_did_save(types.DidSaveTextDocumentParams(self.id))

    def position(self, marked):
        """Where `|` stands in a piece of the text."""
        before = self.text[: self.text.index(marked.replace("|", "")) + marked.index("|")]
        line = before.rpartition("\n")[2]
        return types.Position(before.count("\n"), len(line.encode("utf-16-le")) // 2)

    def offset(self, position):
        lines = self.text.split("\n")
        start = lines[position.line].encode("utf-16-le")[: position.character * 2]
        return len("\n".join([*lines[: position.line], start.decode("utf-16-le")]))

    def text_in(self, range):
        return self.text[self.offset(range.start) : self.offset(range.end)]

    async def shows(self, *codes):
        """Waits until the present text has just these diagnostics; None is a syntax error."""
        return await self.editor.shows(self.uri, *codes, version=self.version)

    async def hover(self, marked):
        parameters = types.HoverParams(self.id, self.position(marked))
        found = await self.client.text_document_hover_async(parameters)
        return found and found.contents.value

    async def verdict(self, marked):
        async with asyncio.timeout(PATIENCE):
            while "under way" in (said := await self.hover(marked)):
                await asyncio.sleep(0.02)
        return said

    async def definitions(self, marked):
        parameters = types.DefinitionParams(self.id, self.position(marked))
        return await self.client.text_document_definition_async(parameters)

    async def references(self, marked):
        parameters = types.ReferenceParams(
            types.ReferenceContext(True), self.id, self.position(marked)
        )
        return await self.client.text_document_references_async(parameters)

    async def completions(self, marked):
        parameters = types.CompletionParams(self.id, self.position(marked))
        found = await self.client.text_document_completion_async(parameters)
        return found.items if found else []

    async def outline(self):
        parameters = types.DocumentSymbolParams(self.id)
        return await self.client.text_document_document_symbol_async(parameters)

    async def fixes(self, marked):
        here = types.Range(self.position(marked), self.position(marked))
        parameters = types.CodeActionParams(self.id, here, types.CodeActionContext([]))
        found = await self.client.text_document_code_action_async(parameters)
        return {fix.title: fix for fix in found or ()}

    async def rename(self, marked, name):
        parameters = types.RenameParams(self.id, self.position(marked), name)
        return (await self.client.text_document_rename_async(parameters)).changes

    async def tokens(self):
        """Each as its text and its kind."""
        parameters = types.SemanticTokensParams(self.id)
        data = (await self.client.text_document_semantic_tokens_full_async(parameters)).data
        kinds, found = self.editor.offers.semantic_tokens_provider.legend.token_types, []
        row = column = 0
        for down, right, length, kind, _ in zip(*[iter(data)] * 5, strict=True):
            row, column = row + down, right if down else column + right
            place = types.Range(types.Position(row, column), types.Position(row, column + length))
            found.append((self.text_in(place), kinds[kind]))
        return found

    async def marks(self, count):
        """Waits for so many, and gives each after the line that it ends."""
        whole = types.Range(types.Position(0, 0), types.Position(self.text.count("\n") + 1, 0))
        parameters = types.InlayHintParams(self.id, whole)
        async with asyncio.timeout(PATIENCE):
            while (
                len(hints := await self.client.text_document_inlay_hint_async(parameters)) < count
            ):
                await asyncio.sleep(0.02)
        return [(self.text[: self.offset(h.position)].rpartition("\n")[2], h.label) for h in hints]

    async def why(self, marked, sentence):
        place = types.TextDocumentPositionParams(self.id, self.position(marked))
        parameters = types.ExecuteCommandParams("gramprove.why", [place, sentence])
        return await self.client.workspace_execute_command_async(parameters)

    def apply(self, edits):
        text = self.text
        for edit in sorted(edits, key=lambda edit: edit.range.start, reverse=True):
            start, end = self.offset(edit.range.start), self.offset(edit.range.end)
            text = text[:start] + edit.new_text + text[end:]
        self.set(text)

    async def fix(self, marked, title):
        self.apply((await self.fixes(marked))[title].edit.changes[self.uri])


class Editor:
    def __init__(self, client):
        self.client = client
        self.published = []
        self.buffers = []
        self.refreshes = []

    def open(self, path, text=None):
        uri = path if isinstance(path, str) else path.as_uri()
        self.buffers.append(Buffer(self, uri, path.read_text("utf-8") if text is None else text))
        return self.buffers[-1]

    async def shows(self, uri, *codes, version=None):
        latest = None
        for _ in range(PATIENCE * 50):
            latest = next((each for each in reversed(self.published) if each.uri == uri), None)
            found = latest and [each.code for each in latest.diagnostics]
            if found == list(codes) and latest.version == version:
                return latest.diagnostics
            await asyncio.sleep(0.02)
        pytest.fail(f"expected {codes}, but the last news was {latest}")


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def start_editor(tmp_path_factory):
    """Starts a server, for a client with the capabilities of a real editor."""
    clients = []

    async def start(name, *options, folder=None):
        editor = Editor(client := pytest_lsp.LanguageClient())
        features = pytest_lsp.client.DEFAULT_CLIENT_FEATURES | {
            types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS: lambda news: editor.published.append(news),
            types.CLIENT_REGISTER_CAPABILITY: lambda _: None,
            types.WORKSPACE_INLAY_HINT_REFRESH: lambda _: editor.refreshes.append("marks"),
        }
        pytest_lsp.client.register_lsp_features(client, features)
        environment = os.environ | {"GRAMPROVE_CACHE": str(tmp_path_factory.mktemp("cache"))}
        # With -P, as when it is started by its name, nothing is imported from the folder.
        command = sys.executable, "-P", "-m", "gramprove", "lsp", "--stdio", *options
        await client.start_io(*command, env=environment, cwd=folder)
        clients.append(client)
        wishes = types.InitializeParams(pytest_lsp.client_capabilities(name))
        editor.offers = (await client.initialize_session(wishes)).capabilities
        return editor

    yield start
    for client in clients:
        await asyncio.wait_for(client.shutdown_session(), PATIENCE)
        await client.stop()
        assert client._server.returncode == 0


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def running_editor(start_editor):
    return await start_editor("visual-studio-code", "--jobs=1")


@pytest_asyncio.fixture(loop_scope="module")
async def editor(running_editor):
    """One server for all tests of a module, none of which may make it complain."""
    yield running_editor
    while running_editor.buffers:
        running_editor.buffers.pop().close()
    said = [d.message for news in running_editor.published for d in news.diagnostics]
    running_editor.published.clear()
    assert not [message for message in said if "gramprove failed" in message]
    assert not running_editor.client.messages
