"""The names that ICU takes in `\\p{...}` and `[:...:]`, in the syntax of the `regex` package."""

from __future__ import annotations

import re
import unicodedata
from functools import cache, lru_cache

from gramprove.cg.syntax.regex_check import RegexError

_IGNORED_IN_NAMES = re.compile(r"[-_\t-\r ]")
_CATEGORY = re.compile(r"l[lmotu]?|m[cen]?|n[dlo]?|p[cdefios]?|s[ckmo]?|z[lps]?|c[cfnos]?")
_EVERYTHING = r"[\x00-\U0010ffff]"
_COMMON = {
    "alpha": r"\p{Alphabetic}",
    "lower": r"\p{Lowercase}",
    "upper": r"\p{Uppercase}",
    "space": r"\p{White_Space}",
    "punct": r"\p{P}",
    "digit": r"\p{Nd}",
    "alnum": r"[\p{Alphabetic}\p{Nd}]",
    "xdigit": r"[\p{Nd}\p{Hex_Digit}]",
    "any": _EVERYTHING,
    "ascii": r"[\x00-\x7f]",
    "assigned": r"\P{Cn}",
}
"""These need no look-up, or mean something else to `regex`."""
_IGNORABLE = r"\x00-\x08\x0e-\x1b\x7f-\x9f\p{Cf}"
_JAVA = {
    "Defined": r"\P{Cn}",
    "Digit": r"\p{Nd}",
    "IdentifierIgnorable": _IGNORABLE,
    "ISOControl": r"\p{Cc}",
    "JavaIdentifierPart": r"\p{L}\p{Sc}\p{Pc}\p{Nd}\p{Nl}\p{Mc}\p{Mn}" + _IGNORABLE,
    "JavaIdentifierStart": r"\p{L}\p{Nl}\p{Sc}\p{Pc}",
    "Letter": r"\p{L}",
    "LetterOrDigit": r"\p{L}\p{Nd}",
    "LowerCase": r"\p{Ll}",
    "Mirrored": r"\p{Bidi_Mirrored}",
    "SpaceChar": r"\p{Z}",
    "SupplementaryCodePoint": r"\U00010000-\U0010ffff",
    "TitleCase": r"\p{Lt}",
    "UnicodeIdentifierPart": r"\p{L}\p{Pc}\p{Nd}\p{Nl}\p{Mc}\p{Mn}" + _IGNORABLE,
    "UnicodeIdentifierStart": r"\p{L}\p{Nl}",
    "UpperCase": r"\p{Lu}",
    "ValidCodePoint": _EVERYTHING,
    "Whitespace": r"[\p{Z}--[\xa0\u2007\u202f]]\t-\r\x1c-\x1f",
}
_NOT_IN_ICU = re.compile(
    r"alphanumeric|any|word|[hv]|(?:horiz|vert)space|posix.*|other.*"
    r"|o(?:alpha|di|grext|id[cs]|lower|math|upper)"
    r"|idcompat.*|idsu.*|mcm|modifiercombiningmark|incb|indicconjunctbreak"
)
_SCRIPT_WITHOUT_CHARACTERS = re.compile(
    r"afak|blis|cirt|cyrs|egy[dh]|geok|han[bst]|inds|jamo|jpan|kore|kpel|lat[fg]|loma|maya|moon"
    r"|nkgb|phlv|roro|sara|syr[ejn]|teng|visp|wole|zmth|zsy[em]|zxxx"
)
_ONLY_IN_ICU = re.compile(
    r"compex|fullcompositionexclusion|(?:case)?sensitive|nfk?[cd]inert|seg(?:start|mentstarter)"
    r"|cwkcf|changeswhennfkccasefolded|basicemoji|emojikeycapsequence|rgiemoji.*|bpt|vo|[lt]ccc"
    r"|(?:lead|trail)canonicalcombiningclass|bidipairedbrackettype|verticalorientation"
)
_TRUTH = {
    **dict.fromkeys(["y", "yes", "t", "true"], ""),
    **dict.fromkeys(["n", "no", "f", "false"], "^"),
}


@lru_cache(maxsize=1024)
def property_members(name: str) -> str:
    """A property or a class."""
    found = _unicode_property(name) or _java_property(name)
    if found is None:
        raise RegexError(f"names the unknown property `{name}`")
    return found


def _java_property(name: str) -> str | None:
    """Unlike in Unicode's names, the case of most of these matters."""
    if name.lower() == "word":
        return r"\w"
    if name == "all":
        return _EVERYTHING
    prefix, rest = name[:2], name[2:]
    if prefix == "In" and rest:
        return _unicode_property(f"block={rest}")
    if prefix == "Is" and "=" not in rest:
        return _unicode_property("Lt" if rest.lower() == "titlecase" else rest)
    members = _JAVA.get(name[4:]) if name.startswith("java") else None
    return members and f"[{members}]"


def _unicode_property(name: str) -> str | None:
    written_key, _, written_value = name.partition("=")
    key, value = (_IGNORED_IN_NAMES.sub("", part).lower() for part in (written_key, written_value))
    if _ONLY_IN_ICU.fullmatch(key):
        raise RegexError(f"names the property `{name}`, for which gramprove has no data")
    if not (name.isascii() and key.isalnum()):
        return None
    if _SCRIPT_WITHOUT_CHARACTERS.fullmatch(value if key in ("sc", "script") else key + value):
        return _class_of([])
    if not written_value:
        if _CATEGORY.fullmatch(key):
            return rf"\p{{gc={key}}}"
        return _COMMON.get(key) or _known("gc", key) or _known("sc", key) or _binary(key)
    if key == "age":
        return _of_age(value)
    if key in ("na", "name"):
        return _of_name(" ".join(written_value.split()))
    if key in ("nv", "numericvalue"):
        return _of_numeric_value(written_value)
    if binary := _binary(key):
        return f"[{_TRUTH[value]}{binary}]" if value in _TRUTH else None
    if _NOT_IN_ICU.fullmatch(key) or value == "assigned":
        return None
    return _known("gc" if key in ("gcm", "generalcategorymask") else key, value)


def _binary(key: str) -> str | None:
    is_enumerated = key.startswith("nf") or _known(key, "none") or _known(key, "l")
    if _NOT_IN_ICU.fullmatch(key) or is_enumerated or not _known(key, "yes"):
        return None
    return _COMMON.get(key) or _known(key, "yes")


def _known(key: str, value: str) -> str | None:
    import regex

    if not value.isalnum():
        return None
    source = rf"\p{{{key}={value}}}"
    try:
        regex.compile(source)
    except (regex.error, ValueError, OverflowError):
        return None
    return source


def _of_name(name: str) -> str | None:
    character = character_named(name)
    return character and _class_of([ord(character)])


def character_named(name: str) -> str | None:
    try:
        character = unicodedata.lookup(name.upper())
        # ICU knows no aliases or sequences.
        return character if unicodedata.name(character) == name.upper() else None
    except (KeyError, TypeError, ValueError):
        return None


def _of_numeric_value(written: str) -> str | None:
    try:
        value = float(written)
    except ValueError:
        return None
    return _class_of([c for c in range(0x30000) if unicodedata.numeric(chr(c), None) == value])


def _of_age(version: str) -> str:
    """Python knows the characters of Unicode 3.2 and of today, which stand for those near them."""
    major = re.match(r"\d{0,3}", version)
    assert major
    if not int(major[0] or 0):
        return _class_of([])
    return _unicode_3_2() if int(major[0]) < 4 else r"[\P{Cn}\p{Noncharacter_Code_Point}]"


@cache
def _unicode_3_2() -> str:
    category = unicodedata.ucd_3_2_0.category
    codes = [c for c in (*range(0x30000), *range(0xE0000, 0xE0080)) if category(chr(c)) != "Cn"]
    return rf"[{_class_of(codes)}\p{{Co}}\p{{Noncharacter_Code_Point}}]"


def _class_of(codes: list[int]) -> str:
    """`codes` are in order."""
    present = set(codes)
    firsts = (code for code in codes if code - 1 not in present)
    lasts = (code for code in codes if code + 1 not in present)
    ranges = "".join(rf"\U{a:08x}-\U{b:08x}" for a, b in zip(firsts, lasts, strict=True))
    return f"[{ranges}]" if ranges else f"[^{_EVERYTHING}]"
