"""The sentences of Kuhn and Rohrer's paper, taken from its text."""

import re

PAPER = "papers/kuhn-rohrer-1997.txt"


def figure_1(text):
    """Rows (i) to (vii): each sentence with its readings under the four variants."""
    rows = [line.split("\t") for line in text.split("\n") if re.match(r"\([ivx]+\)\t", line)]
    return [(row[1], [int(cell.split()[0]) for cell in row[2:]]) for row in rows[:7]]


def appendix(text):
    return re.findall(r"^\d+\. (.*)$", text[text.index("Appendix:") :], re.MULTILINE)


def example(text, number):
    return re.search(rf"^\({number}\) (.*)$", text, re.MULTILINE)[1]
