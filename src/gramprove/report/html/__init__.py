"""Self-contained pages: one file, with a policy that lets it load nothing else."""

from __future__ import annotations

import base64
import hashlib
import json
from importlib import resources

import jinja2


def render_page(package: str, *, data: object = None, **values: object) -> str:
    """The page that `package` holds as `page.html.jinja`, which extends `base.html.jinja`.

    The package's `page.css` is built in. If there is `data`, so is its `page.js`, which finds the
    data in `DATA`. `values` are for the template.
    """
    environment = jinja2.Environment(
        loader=jinja2.ChoiceLoader([jinja2.PackageLoader(p, ".") for p in (package, __name__)]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    script = "" if data is None else _joined(package, "js")
    payload = json.dumps(data, ensure_ascii=False, separators=(",", ":"))
    return environment.get_template("page.html.jinja").render(
        style=_joined(package, "css"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        # Without `<`, no text can end the element that holds it.
        payload=payload.replace("<", "\\u003c"),
        **values,
    )


def _joined(package: str, suffix: str) -> str:
    parts = (
        resources.files(__name__) / f"base.{suffix}",
        resources.files(package) / f"page.{suffix}",
    )
    return "".join(part.read_text(encoding="utf-8") for part in parts)
