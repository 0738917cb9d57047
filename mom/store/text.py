"""Users' text, made safe for the files that it is written to."""

import re

# Controls, line separators and the halves of surrogate pairs.
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")
# At the start of a cell, or of what a spreadsheet that splits at semicolons takes for one.
_FORMULA = re.compile(r"(^|;)(?=[\s\"\ufeff]*[-+=@－＋＝＠])")


def one_line(text: str) -> str:
    """The text with a space for each character that could end a line or a C string."""
    return _UNPRINTABLE.sub(" ", text)


def cell(text: str) -> str:
    """Text for a CSV file: an apostrophe keeps a spreadsheet from running it as a formula."""
    return _FORMULA.sub(r"\1'", one_line(text))
