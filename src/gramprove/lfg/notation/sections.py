"""A grammar's files, their sections, and the CONFIG that says which of them count."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from gramprove.errors import InputError, Problem
from gramprove.files import StrPath, path_named
from gramprove.kinds import Kind, kind_of_text
from gramprove.lfg.notation.source import read_source
from gramprove.lfg.notation.tokens import Scanner, blank_comments

MAX_BASE_CONFIGS = 16
COMMON_TEMPLATES = Path(__file__).with_name("common.templates.lfg")
_COMMON_FEATURES = "common.features.lfg"

SECTION_HEADER = re.compile(
    r"(?<!\S)([^\s.]\S{0,99})\s+(\S{1,100})\s+(CONFIG|RULES|TEMPLATES|LEXICON|FEATURES|MORPHOLOGY)"
    r"\s*\(\s*\d+\.\d+\s*\)"
)
_SECTION_END = re.compile(r"(?<![^\s.])-{4,}(?!\S)")
_SETTING_END = re.compile(r"\.(?=\s|\Z)")
_SETTING_OF_TYPE = {"LEXICON": "LEXENTRIES"}
_SETTINGS = frozenset(
    """ROOTCAT REPARSECAT FILES RULES TEMPLATES LEXENTRIES MORPHOLOGY FEATURES GOVERNABLERELATIONS
    SEMANTICFUNCTIONS NONDISTRIBUTIVES EPSILON OPTIMALITYORDER OPTIMALITYRANKING GENOPTIMALITYORDER
    GENOPTIMALITYRANKING BASECONFIGFILE CHARACTERENCODING GRAMMARVERSION OTHERFILES
    PERFORMANCEVARSFILE ENCRYPTFILES PARAMETERS EXTERNALATTRIBUTES""".split()  # noqa: SIM905
)


class Section(NamedTuple):
    name: tuple[str, str]
    type: str
    text: str
    file: str
    line: int
    column: int = 1

    def scanner(self) -> Scanner:
        return Scanner(self.text, self.file, self.line, self.column)


class Setting(NamedTuple):
    name: str
    text: str
    file: str
    line: int

    def error(self, message: str, help: str | None = None) -> InputError:
        return InputError(message, self.file, self.line, help=help)


@dataclass
class Sources:
    """Everything that a main file brings in."""

    encoding: str | None
    warnings: list[Problem]
    settings: dict[str, Setting] = field(default_factory=dict)
    sections: list[Section] = field(default_factory=list)
    files: list[str] = field(default_factory=list)
    texts: dict[str, str] = field(default_factory=dict)
    notes: list[Problem] = field(default_factory=list)
    """What stands in for a file that is missing."""

    def read(self, path: Path) -> str:
        self.files.append(str(path))
        encoding = None if path == COMMON_TEMPLATES else self.encoding
        text = self.texts[str(path)] = read_source(path, encoding, self.declared_encoding)
        return text

    def words(self, name: str) -> list[str]:
        return self.settings[name].text.split() if name in self.settings else []

    @property
    def declared_encoding(self) -> str | None:
        return next(iter(self.words("CHARACTERENCODING")), None)

    def active(self, type: str) -> list[Section]:
        """The sections of one type that count; later ones override earlier ones."""
        present = [section for section in self.sections if section.type == type]
        setting = self.settings.get(_SETTING_OF_TYPE.get(type, type))
        if setting is None:
            return present
        pair = r"\(\s*([^\s()]+)\s+([^\s()]+)\s*\)"
        if re.sub(pair, "", setting.text).strip():
            raise setting.error(f"{setting.name} takes section names, such as (DEMO ENGLISH)")
        chosen = []
        for wanted in re.findall(pair, setting.text):
            found = [
                section
                for section in present
                if all(w in ("all", n) for w, n in zip(wanted, section.name, strict=True))
            ]
            if not found and "all" not in wanted:
                message = f"there is no section {' '.join(wanted)} {type}"
                self.warnings.append(Problem(message, setting.file, setting.line))
            chosen += found
        return chosen


def read_sources(path: StrPath, encoding: str | None, warnings: list[Problem]) -> Sources:
    sources = Sources(encoding, warnings)
    listed = _configure(sources, Path(path), ())
    seen = {Path(file).resolve() for file in sources.files}
    for file, setting in listed:
        if not os.path.isfile(file):
            if file.name == _COMMON_FEATURES:
                message = f"{file.name} is missing, but declarations of features are not needed"
                sources.notes.append(Problem(message, setting.file, setting.line))
                continue
            if file.name != COMMON_TEMPLATES.name:
                raise setting.error(f"FILES names {file}, which is not a file")
            message = f"{file.name} is missing, so gramprove's shorter version stands in for it"
            sources.notes.append(Problem(message, setting.file, setting.line))
            file = COMMON_TEMPLATES
        if file.resolve() not in seen:
            seen.add(file.resolve())
            sources.sections += _sections(sources.read(file), str(file), warnings)
    return sources


def _configure(
    sources: Sources, path: Path, children: tuple[Path, ...]
) -> list[tuple[Path, Setting]]:
    """Read a file with a CONFIG, after its base. Gives the files that they list."""
    text = sources.read(path)
    sections = _sections(text, str(path), sources.warnings)
    config = next((section for section in sections if section.type == "CONFIG"), None)
    if config is None:
        raise _not_a_main_file(text, path)
    settings = _settings(config, sources.warnings)
    listed: list[tuple[Path, Setting]] = []
    base = settings.get("BASECONFIGFILE")
    if base and base.text:
        base_path = beside(path, base.text)
        if not os.path.isfile(base_path):
            raise base.error(f"BASECONFIGFILE names {base.text}, which is not a file")
        lineage = (*children, path.resolve())
        if base_path.resolve() in lineage:
            raise base.error("this configuration is its own base")
        if len(lineage) > MAX_BASE_CONFIGS:
            raise base.error(f"more than {MAX_BASE_CONFIGS} base configurations, the limit")
        listed = _configure(sources, base_path, lineage)
    if own := settings.get("FILES"):
        names = own.text.replace("\\", "/").split()
        if not all(name[0] in "+-" for name in names):
            listed = []
        for name in names:
            if name[0] == "-":
                if name != "-" and not Path(name[1:]).name:
                    raise own.error(f"in FILES, `{name}` needs a file's name after the minus")
                listed = [entry for entry in listed if not entry[0].match(name[1:] or "-")]
            else:
                listed.append((beside(path, name.removeprefix("+")), own))
    if settings.keys() & {"OPTIMALITYORDER", "OPTIMALITYRANKING"}:
        sources.settings.pop("OPTIMALITYORDER", None)
        sources.settings.pop("OPTIMALITYRANKING", None)
    sources.settings |= settings
    sources.sections += sections
    return listed


def beside(config: Path, name: str) -> Path:
    return Path(path_named(os.path.join(config.parent, name.replace("\\", "/"))))


def _not_a_main_file(text: str, path: Path) -> InputError:
    if not text.strip():
        return InputError("the file is empty", path)
    if (kind := kind_of_text(text)) and kind is not Kind.XLE:
        return kind.instead_of("an XLE grammar", path)
    return InputError(
        "this is not the main file of an XLE grammar: it has no CONFIG section",
        path,
        help="the main file comes first, and has a header such as DEMO ENGLISH CONFIG (1.0)",
    )


def _sections(text: str, file: str, warnings: list[Problem]) -> list[Section]:
    if SECTION_HEADER.search(text):
        text = blank_comments(text, file)
    headers = list(SECTION_HEADER.finditer(text))
    sections = []
    outside = [(0, headers[0].start() if headers else len(text))]
    line, counted = 1, 0
    for index, header in enumerate(headers):
        limit = headers[index + 1].start() if index + 1 < len(headers) else len(text)
        end = _SECTION_END.search(text, header.end(), limit)
        line, counted = line + text.count("\n", counted, header.end()), header.end()
        body = text[header.end() : end.start() if end else limit]
        column = header.end() - text.rfind("\n", 0, header.end())
        sections.append(Section((header[1], header[2]), header[3], body, file, line, column))
        if end:
            outside.append((end.end(), limit))
    line, counted = 1, 0
    for start, stop in outside:
        if stray := re.compile(r"\w").search(text, start, stop):
            line, counted = line + text.count("\n", counted, stray.start()), stray.start()
            warnings.append(Problem("text outside any section is ignored", file, line))
    return sections


def _settings(config: Section, warnings: list[Problem]) -> dict[str, Setting]:
    settings = {}
    line = config.line
    for statement in _SETTING_END.split(config.text):
        if words := statement.split():
            name, start = words[0], line + statement.count("\n", 0, statement.index(words[0]))
            setting = settings[name] = Setting(name, " ".join(words[1:]), config.file, start)
            if name not in _SETTINGS:
                warnings.append(Problem(f"the setting {name} is unknown", config.file, start))
            elif swallowed := next((word for word in words[1:] if word in _SETTINGS), None):
                raise setting.error(f"{name} needs a period before {swallowed}")
        line += statement.count("\n")
    return settings
