"""The review page in a browser."""

import json
from pathlib import Path

import pytest

from gramprove.gf.snapshot_file import Entry, Record, Snapshot

from support.browser import MARKUP, overflows

PAGE, SNAP, SAVED = Path("review.html"), Path("snapshot"), Path("saved.json")


@pytest.fixture
def review(gramprove, visit):
    """Opens the page for sentences, each of which may come with a translation."""

    def open_page(sentences, *options, **view):
        snapshot = Snapshot({"start": "S", "languages": "ToyEng ToyXxx"})
        for number, given in enumerate(sentences):
            own, gloss = (given, f"gloss {number}") if isinstance(given, str) else given
            records = [Record("ToyXxx", own), Record("ToyEng", gloss)]
            snapshot.entries[f"Tree{number:05}"] = Entry(f"Tree{number:05}", records)
        SNAP.write_text(str(snapshot), "utf-8")
        assert gramprove("gf", "review", SNAP, "-l", "Xxx Eng", "--output", PAGE, *options).err
        return visit(PAGE, **view)

    return open_page


def saved(page):
    with page.expect_download() as download:
        page.click("#save")
    download.value.save_as(SAVED)
    return json.loads(SAVED.read_text("utf-8"))


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def current(page):
    return page.inner_text(".current .sentence")


def test_judging_by_keyboard_survives_a_reload_and_is_exported(review):
    page = review(["uno", "dos", "tres", "cuatro"])
    page.fill("#speaker", "Begoña")
    press(page, "Enter", "1", "2")
    page.keyboard.type(" 123 ñ")
    press(page, "Tab")
    page.keyboard.type("no")
    press(page, "Enter", "3", "Enter", "1", "0")
    page.reload()
    assert (page.inner_text("#count"), current(page)) == ("3 of 4", "cuatro")
    assert page.locator(".correction").first.input_value() == "dos 123 ñ"
    wrong = {"judgement": "wrong", "correction": "dos 123 ñ", "comment": "no"}
    assert saved(page) == {
        "format": "gramprove gf review",
        "version": 1,
        "language": "ToyXxx",
        "speaker": "Begoña",
        "judgements": [
            {"tree": "Tree00000", "sentence": "uno", "judgement": "right"},
            {"tree": "Tree00001", "sentence": "dos", **wrong},
            {"tree": "Tree00002", "sentence": "tres", "judgement": "odd"},
        ],
    }


def test_a_withdrawn_complaint_exports_no_correction(review):
    page = review(["uno"])
    page.click("button.wrong")
    page.fill(".correction", "una")
    page.click("button.right")
    assert [list(each) for each in saved(page)["judgements"]] == [["tree", "sentence", "judgement"]]


def test_a_held_key_judges_one_sentence(review):
    page = review(["uno", "dos", "tres"])
    for _ in range(3):
        page.keyboard.down("1")
    assert page.inner_text("#count") == "1 of 3"


def test_tabs_of_one_page_share_progress_and_other_pages_do_not(review):
    first, second = review(["uno", "dos"]), review(["uno", "dos"])
    press(first, "1")
    second.wait_for_selector(".question.right")
    assert review(["una", "dos"]).inner_text("#count") == "0 of 2"


def test_a_browser_without_storage_says_so_and_still_exports(review):
    page = review(["uno"])
    page.evaluate("() => { Storage.prototype.setItem = () => { throw new Error('full') } }")
    press(page, "1")
    assert page.is_visible("#forgetful")
    assert len(saved(page)["judgements"]) == 1


def test_trees_show_only_when_asked_for_and_twins_are_judged_once(review):
    twins = [("uno", "one"), ("uno", "one"), ("uno", "a")]
    assert "Tree00001" in review(twins, "--trees").inner_text("main")
    page = review(twins)
    assert "Tree" not in page.inner_text("body")
    assert page.locator(".gloss").all_inner_texts() == ["one", "a"]
    press(page, "1")
    assert [each["tree"] for each in saved(page)["judgements"]] == ["Tree00000", "Tree00001"]


def test_markup_stays_text_and_fits_a_phone(review):
    page = review([(MARKUP * 3, MARKUP)], width=340)
    press(page, "2")
    assert (current(page), page.inner_text(".gloss")) == (MARKUP * 3, MARKUP)
    assert page.locator("main img, main b").count() == 0
    assert saved(page)["judgements"][0]["sentence"] == MARKUP * 3
    assert not overflows(page)


def test_a_right_to_left_sentence_may_begin_with_a_latin_name(review):
    page = review([("John يقرأ الكتاب الجديد.", "John reads the new book.")])
    press(page, "2")
    direction = "element => getComputedStyle(element).direction"
    parts = (".sentence", ".correction", ".gloss bdi")
    assert [page.locator(part).evaluate(direction) for part in parts] == ["rtl", "rtl", "ltr"]


def test_20_000_sentences_are_drawn_a_page_at_a_time(review):
    page = review([f"frase número {number}" for number in range(20_000)])
    assert page.locator(".question").count() == 50
    page.click("#next")
    press(page, "ArrowUp", "1")
    assert current(page) == "frase número 50"
    page.fill("#search", "NU\u0301MERO 19999")
    press(page, "Enter", "3", "Enter")
    page.fill("#search", "")
    page.select_option("#filter", "complaints")
    assert page.locator(".sentence").all_inner_texts() == ["frase número 19999"]
    assert page.inner_text("#count") == "2 of 20,000"


def test_from_a_complaint_to_its_fix(gramprove, visit, file):
    def snapshot(grammar, *options):
        return gramprove("gf", "snapshot", SNAP, "-g", file[grammar], *options)

    def open_page():
        gramprove("gf", "review", SNAP, "-l", "Spa Eng", "--output", PAGE)
        return visit(PAGE)

    snapshot("flawed", "-l", "Spa Eng", "--update")
    page = open_page()
    page.fill("#search", "estas casas viejos")
    press(page, "Enter", "2")
    page.fill(".correction", "estas casas viejas")
    saved(page)
    assert "0 fixed, 0 changed, 1 open" in snapshot("flawed", "--import", SAVED).out
    assert "1 fixed, 0 changed, 0 open" in snapshot("good", "--update").err
    page = open_page()
    page.fill("#search", "estas casas viejas")
    assert page.inner_text(".earlier") == (
        "Earlier: estas casas viejos, marked wrong and corrected to: estas casas viejas"
    )
    press(page, "Enter", "1")
    saved(page)
    assert "complaint" not in snapshot("good", "--import", SAVED).out
