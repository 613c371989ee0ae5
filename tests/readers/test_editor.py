"""The language server, as the client of pygls sees it."""

import asyncio
import tempfile
import unittest
from pathlib import Path
from typing import Any

from lsprotocol import types
from pygls.lsp.client import LanguageClient

from support import FZS

SCRIPT = """import "tools.fzs"
# The readings.
let depths = [(0, 0), (1, 2)]
fn deeper(points, by) = points |> translate (0, by)
print "𝔸", twice(depths) |> interpolate degree=1
"""


class Editor(unittest.IsolatedAsyncioTestCase):
    async def asyncSetUp(self) -> None:
        scratch = tempfile.TemporaryDirectory(prefix="a lake ")
        self.addCleanup(scratch.cleanup)
        self.tools = Path(scratch.name, "tools.fzs")
        self.tools.write_text("\nfn twice(x) = 2 * x\n")
        self.uri = Path(scratch.name, "main.fzs").as_uri()
        self.published: asyncio.Queue[Any] = asyncio.Queue()
        self.client: Any = LanguageClient("test", "1")

        def hear(params: types.PublishDiagnosticsParams) -> None:
            self.published.put_nowait(params.diagnostics)

        self.client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(hear)
        await self.client.start_io(FZS, "lsp")
        await self.client.initialize_async(types.InitializeParams(types.ClientCapabilities()))
        self.client.initialized(types.InitializedParams())

        item = types.TextDocumentItem(self.uri, "fzs", 0, SCRIPT)
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))
        self.assertFalse(await asyncio.wait_for(self.published.get(), 60))

    async def asyncTearDown(self) -> None:
        await self.client.shutdown_async(None)
        self.client.exit(None)
        await self.client.stop()

    async def typed(self, text: str) -> Any:
        """Replaces the script, and gives its diagnostics."""
        self.client.text_document_did_change(
            types.DidChangeTextDocumentParams(
                types.VersionedTextDocumentIdentifier(uri=self.uri, version=1),
                [types.TextDocumentContentChangeWholeDocument(text)],
            )
        )
        return await asyncio.wait_for(self.published.get(), 60)

    async def ask(self, feature: str, params: Any, marked: str) -> Any:
        """Asks at the § in the script."""
        await self.typed(marked.replace("§", ""))
        lines = marked.split("§")[0].split("\n")
        position = types.Position(len(lines) - 1, len(lines[-1].encode("utf-16-le")) // 2)
        request = getattr(self.client, f"text_document_{feature}_async")
        document = types.TextDocumentIdentifier(self.uri)
        return await request(params(text_document=document, position=position))

    async def test_a_misspelling_is_underlined_where_it_stands(self) -> None:
        (found,) = await self.typed(SCRIPT.replace("degree", "degre").replace("\n", "\r\n"))
        self.assertIn("did you mean `degree`", found.message)
        self.assertEqual(found.range, types.Range(types.Position(4, 41), types.Position(4, 46)))

    async def test_a_fault_in_an_import_shows_at_the_import(self) -> None:
        self.tools.write_text("fn twice(x) = 2 * y\n")
        (found,) = await self.typed(SCRIPT)
        self.assertIn("tools.fzs:1:19", found.message)
        self.assertEqual(found.range.start, types.Position(0, 7))

    async def test_operations_options_choices_and_names_complete(self) -> None:
        for typed, wanted in [
            ("depths |> interp§", ["interpolate"]),
            ("depths |> interpolate deg§", ["degree="]),
            ('depths |> fit params="ce§"', ['"centripetal"']),
            ("print dep§", ["depths"]),
            ("depths |> twi§", ["twice"]),
        ]:
            found = await self.ask("completion", types.CompletionParams, SCRIPT + typed)
            self.assertEqual([item.label for item in found.items], wanted)

    async def test_hover_explains_operations_options_and_variables(self) -> None:
        for word, marked, wanted in [
            ("interpolate", "inter§polate", "interpolate POINTS [degree="),
            ("degree", "§degree", "degree: "),
            ("(depths)", "(depths§)", "# The readings.\nlet depths"),
        ]:
            found = await self.ask("hover", types.HoverParams, SCRIPT.replace(word, marked))
            self.assertIn(wanted, found.contents.value)

    async def test_a_signature_marks_the_argument_being_typed(self) -> None:
        for typed, wanted in [
            ("depths |> cut §", "ALPHA"),
            ("print arc(1, 0, §", "END"),
            ("depths |> deeper §", "by"),
        ]:
            found = await self.ask("signature_help", types.SignatureHelpParams, SCRIPT + typed)
            signature = found.signatures[0]
            start, end = signature.parameters[found.active_parameter].label
            self.assertEqual(signature.label[start:end], wanted)

    async def test_a_name_leads_to_its_definition(self) -> None:
        for word, marked, uri, line, column in [
            ("(depths)", "(dep§ths)", self.uri, 2, 4),
            ("(0, by)", "(0, §by)", self.uri, 3, 18),
            ("twice", "tw§ice", self.tools.as_uri(), 1, 3),
        ]:
            script = SCRIPT.replace(word, marked)
            found = await self.ask("definition", types.DefinitionParams, script)
            self.assertEqual((found.uri, found.range.start), (uri, types.Position(line, column)))

    async def test_no_prefix_of_a_script_stops_the_server(self) -> None:
        for end in range(len(SCRIPT)):
            for feature, params in [
                ("completion", types.CompletionParams),
                ("signature_help", types.SignatureHelpParams),
                ("hover", types.HoverParams),
                ("definition", types.DefinitionParams),
            ]:
                await self.ask(feature, params, SCRIPT[:end] + "§")
        self.assertFalse(await self.typed(SCRIPT))
