"""The options that `cg example`, `equiv`, `suggest` and `order` share."""

from __future__ import annotations

import functools
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NoReturn

import click

from gramprove.cg.pipeline import PipelineSettings
from gramprove.cli._config import chosen_config, config_options
from gramprove.cli.cg._answers import finish
from gramprove.cli.cg._inputs import (
    configured_pipeline,
    format_option,
    pipeline_options,
    take_settings,
)

if TYPE_CHECKING:
    from gramprove.cg.syntax.model import Grammar


_Command = Callable[..., None]


@dataclass(frozen=True)
class Question:
    """How to read a question's files, and how to print its answer."""

    settings: PipelineSettings
    output_format: str

    def read_grammar(self, path: str) -> Grammar:
        return self.settings.read_grammar(path)

    def answer(self, as_json: Mapping[str, object], text: str, *, yes: bool = True) -> NoReturn:
        finish(self.output_format, as_json, text, yes=yes)


def asking(subject: str = "grammar", tags_flag: str = "--tags") -> Callable[[_Command], _Command]:
    """Give a command the options, and pass it their values as `question`.

    The pipeline is what gramprove.toml gives `cg check` for the grammar in the parameter `subject`.
    """

    def decorate(function: _Command) -> _Command:
        @format_option
        @config_options
        @functools.wraps(function)
        def command(config: str | None, no_config: bool, **values: Any) -> None:
            grammar, context = values[subject], click.get_current_context()
            path = chosen_config(grammar, config, no_config)
            values |= configured_pipeline(grammar, path, context)
            settings = take_settings(values, grammar, path, context)
            question = Question(settings, values.pop("output_format"))
            function(question=question, **values)

        return pipeline_options(command, tags_flag)

    return decorate
