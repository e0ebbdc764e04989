"""Cuts a regular expression into characters, with ICU's escapes and quoting undone."""

from __future__ import annotations

import re

from gramprove.cg.syntax._regex_properties import character_named
from gramprove.cg.syntax.regex_check import RegexError
from gramprove.cg.syntax.regex_model import Flags

_QUOTED = "'"
_CONTROLS = dict(zip("aefnrt", "\a\x1b\f\n\r\t", strict=True))
_IGNORED = re.compile(r"(?:[\t-\r \x85\u200e\u200f\u2028\u2029]|#[^\n\r\x85\u2028]*)*")
_HEX = "[0-9a-fA-F]"
_CODE = re.compile(
    rf"(0[0-3]?[0-7]{{1,2}})|u{_HEX}{{4}}|U{_HEX}{{8}}|x{_HEX}{{1,2}}|x\{{{_HEX}{{1,8}}\}}"
)
_LOW_SURROGATE = re.compile(rf"\\u[dD][c-fC-F]{_HEX}{{2}}")
_PLAIN_RUN = re.compile(r"[^\\\[(){}|*+?.^$]*")


class Scanner:
    """`token` is the next character, or "" at the end.

    One that was quoted or given by its code has a mark before it, and so equals no operator.
    """

    def __init__(self, pattern: str, flags: Flags) -> None:
        self.flags = flags
        self.token = ""
        self._pattern = pattern
        self._position = 0
        self._is_quoting = self._is_escaped = False
        self.advance()

    def advance(self) -> str:
        """The token that is passed."""
        passed, self.token = self.token, self._next()
        return passed

    def accept(self, token: str) -> bool:
        return self.token == token and bool(self.advance())

    def accept_raw(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        """Passes the token and the text after it, if that text matches."""
        if found := pattern.match(self._pattern, self._position):
            self._position = found.end()
            self.advance()
        return found

    def literal_run(self) -> str:
        """Passes the token, and the characters after it that mean themselves."""
        if self._is_quoting or "x" in self.flags:
            return self.advance()[-1]
        first, rest = self.token[-1], self.accept_raw(_PLAIN_RUN)
        assert rest
        return first + rest[0]

    def braced(self, escape: str) -> str:
        """The name in `\\p{name}` or `\\N{name}`, whose letter is the token."""
        self.advance()
        name = []
        if self.accept("{"):
            while self.token not in ("}", ""):
                name.append(self.advance()[-1])
            if self.accept("}"):
                return "".join(name)
        raise RegexError(f"has a `\\{escape}` without a name in braces")

    def named_character(self) -> str:
        name = self.braced("N")
        if character := character_named(name):
            return character
        raise RegexError(f"names the unknown character `{name}`")

    def _next(self) -> str:
        while True:
            if self._is_quoting:
                if not self._pattern.startswith("\\E", self._position):
                    character = self._character()
                    return character and _QUOTED + character
                self._position += 2
                self._is_quoting = False
            if self._is_escaped:
                self._is_escaped = False
                return self._character()
            if "x" in self.flags and (ignored := _IGNORED.match(self._pattern, self._position)):
                self._position = ignored.end()
            if not self._pattern.startswith("\\Q", self._position):
                character = self._character()
                return self._escape() if character == "\\" else character
            self._position += 2
            self._is_quoting = True

    def _character(self) -> str:
        self._position += 1
        return self._pattern[self._position - 1 : self._position]

    def _escape(self) -> str:
        letter = self._pattern[self._position : self._position + 1]
        if letter in _CONTROLS:
            return _QUOTED + _CONTROLS[self._character()]
        if letter == "c":
            self._position += 1
            control = self._character()
            return _QUOTED + (chr(ord(control) & 31) if control else "c")
        if letter not in ("u", "U", "x", "0"):
            self._is_escaped = True
            return "\\"
        code = self._code()
        if 0xD800 <= code < 0xDC00 and _LOW_SURROGATE.match(self._pattern, self._position):
            self._position += 1
            code = 0x10000 + (code - 0xD800) * 0x400 + self._code() - 0xDC00
        return _QUOTED + chr(code)

    def _code(self) -> int:
        found = _CODE.match(self._pattern, self._position)
        if (
            found is None
            or (code := int(found[0].strip("uUx{}"), 8 if found[1] else 16)) > 0x10FFFF
        ):
            escape = self._pattern[self._position]
            raise RegexError(f"has a `\\{escape}` without a valid character code")
        self._position = found.end()
        return code
