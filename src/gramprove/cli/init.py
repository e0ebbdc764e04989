"""`gramprove init`."""

from __future__ import annotations

import os
from pathlib import Path

import click

from gramprove.cli._config import FILE_NAME
from gramprove.errors import InputError


@click.command("init")
@click.argument("folder", type=click.Path(), default=".")
@click.option("--print", "only_print", is_flag=True, help="Print the settings, and write no file.")
def command(folder: str, only_print: bool) -> None:
    """Write a gramprove.toml for the Constraint Grammars of an Apertium or GiellaLT checkout."""
    from gramprove.cg.checkouts.settings_text import report_text, settings_text
    from gramprove.cg.checkouts.survey import survey
    from gramprove.cg.pipeline.installed_engine import InstalledEngine
    from gramprove.files import write_atomically
    from gramprove.report.text import harmless

    root, target = Path(folder), Path(folder, FILE_NAME)
    if not root.is_dir():
        raise InputError("this is no folder", folder, help="name the top folder of a checkout")
    if os.path.lexists(target) and not only_print:
        advice = "`gramprove init --print` shows what would be written"
        raise InputError("this file exists, and is left as it is", target, help=advice)
    checkout, placements = survey(root)
    if not placements:
        advice = "run this in the top folder of a checkout, or name that folder"
        raise InputError("no .rlx or .cg3 grammar was found here", folder, help=advice)
    engine = InstalledEngine.find()
    text = settings_text(checkout, placements, engine).encode(errors="replace")
    lines = report_text(checkout, placements, engine).split("\n")
    if only_print:
        click.echo(text, nl=False)
    else:
        write_atomically(target, text)
        where = "" if root.resolve() == Path.cwd() else f" in {folder}"
        lines.append(f"Wrote {target}. Now run `gramprove cg check`{where}.")
    click.echo("\n".join(map(harmless, lines)), err=only_print)
