"""The releases of CG-3 that a grammar can be meant for, as data on how they differ."""

from __future__ import annotations

from dataclasses import dataclass, fields

from gramprove.errors import InputError


@dataclass(frozen=True)
class Release:
    """Each trait is something that 1.6.7 does and 1.3.9 does not."""

    name: str
    """As `--cg3` takes it."""
    version: str

    # Reading the grammar
    newer_syntax: bool = False
    """WITH and the like, `LVAR:`, `PSTR:`, `\\u` escapes, arithmetic, patterns as variables."""
    marks_imply_order: bool = False
    """A test that begins with `x` gives its rule REMEMBERX and KEEPORDER."""
    unified_tags_imply_no_flags: bool = False
    """Writing a `$$` set brings neither NEAREST nor CAPTURE_UNIF."""

    # Trying a rule
    tests_each_reading: bool = False
    """The tests run anew for each target reading, and `T` and `t` leave nothing in the caches."""
    aims_at_match: bool = False
    """`A` counts only where it matched, and each target reading acts on that one reading."""
    target_knows_itself: bool = False
    """`_TARGET_` also matches in the target."""
    lists_by_every_tag: bool = False
    """A new tag brings back the rules that name it, even in a target with patterns."""
    takes_last_number: bool = False
    """Of several numeric tags that fit, the last is the match."""
    keeps_extremes: bool = False
    """A slip: a cohort's MIN and MAX stay as they were first worked out, though readings go."""

    # Acting
    carries_removals: bool = False
    """A slip: readings that a rule held back from removing stay on its list for the sweep."""
    marks_each_match: bool = False
    """Rules that act on a whole cohort mark every reading that matched, and so does COPY."""
    rewrites_whole_lists: bool = False
    """EXCEPT covers each tag that fits, `SUBSTITUTE (*)` appends, REPLACE can give a lemma."""
    fills_varstrings_once: bool = False
    """A `$2` in captured text is left alone, and one that was never captured is garbled."""
    restores_unnoticed: bool = False
    """RESTORE is no reason to run a section again."""
    relations_search_on: bool = False
    """If the tests after TO fail, a relation rule looks further, as SETPARENT does."""
    spares_attached: bool = False
    """SETPARENT SAFE passes over a cohort that has a parent."""
    merges_links: bool = False
    """MERGECOHORTS hands on dependencies and relations, and uses up spaces."""
    resumes_at_change: bool = False
    """After cohorts come or go, a sweep goes on from the cohort that the rule acted on."""
    computes_variables: bool = False
    """Rules fill in varstrings, and only a variable that was set is announced as removed."""
    hidden_keep_places: bool = False
    """Removed and enclosed cohorts stay where they are, and REMCOHORT IGNORED only hides."""

    # The stream
    keeps_blank_lines: bool = False
    """They are text, and none is added. Mapping tags print last, and so do pending variables."""
    lenient_forms: bool = False
    """A baseform may end in a backslash, and the empty word form has an empty lemma."""
    cases_by_form: bool = False
    """`cg-proc -w` looks at the word form alone."""


CG3_13 = Release("1.3", "1.3.9")
CG3_16 = Release("1.6", "1.6.7", *[True] * (len(fields(Release)) - 2))
RELEASES = {release.name: release for release in (CG3_13, CG3_16)}


def release_named(name: str) -> Release:
    if name not in RELEASES:
        raise InputError(f"CG-3 {name} is not known", help="give " + " or ".join(RELEASES))
    return RELEASES[name]
