"""A table of policies, one segment list a row, as a raw document."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice, repeat
from typing import Any

from ..model.policy import METRIC_TYPES
from ..model.problem import Problem, did_you_mean
from .raw import MAX_PROBLEMS, MAX_ROW_LENGTH, MAX_ROWS, RawMap, Unreadable, problem_at, raw_list, raw_map

# For each level from the headend down: its list in the level above, and the key that each of its columns fills.
_LEVELS = {
    "headends": {"headend": "name", "router-id": "router-id", "platform": "platform"},
    "policies": {
        "color": "color",
        "endpoint": "endpoint",
        "policy-name": "name",
        "description": "description",
        "delivery": "delivery",
        "binding-sid": "binding-sid",
        "specified-bsid-only": "specified-bsid-only",
        "drop-upon-invalid": "drop-upon-invalid",
        "priority": "priority",
        "enlp": "enlp",
    },
    "candidate-paths": {
        "preference": "preference",
        "path-name": "name",
        "template": "template",
        "nrp": "nrp",
        "distinguisher": "distinguisher",
    },
    "segment-lists": {"segments": "segments", "weight": "weight", "bli": "bli", "shared-bli": "shared-bli"},
}
_METRICS = {f"metric-{name}": str(name) for name in (*METRIC_TYPES, *range(128, 256))}
_FOR_PEOPLE = ("note", "notes", "comment", "comments")
_SYNONYMS = {"name": "policy-name", "colour": "color"}
COLUMNS = (*(column for level in _LEVELS.values() for column in level), *_METRICS)
REQUIRED = ("headend", "color", "endpoint", "preference", "segments")
_TITLE_ROWS = 20
_LINE = re.compile(r"[^\r\n]+\r?\n?|\r\n?|\n")


def read_csv(text: str, file: str, problems: list[Problem]) -> list[RawMap]:
    """A document for each row; merging them by list keys joins the rows of one path. Raises Unreadable."""
    if max(text.count("\n"), text.count("\r")) > MAX_ROWS:
        raise Unreadable(file, None, f"the table has more than {MAX_ROWS:,} rows", "Split it into several files.")
    rows, line, header = _find_header(text, file)
    problems += islice(_header_problems(header, file, line), MAX_PROBLEMS)
    before = len(problems)
    documents = []
    for line, cells in rows:
        row = {column: cell for column, cell in zip(header, cells, strict=False) if column and cell}
        if len(problems) >= MAX_PROBLEMS:
            raise Unreadable(file, line, f"reading stops after {MAX_PROBLEMS} problems", "Correct those above first.")
        if any(cell and not column for column, cell in zip(chain(header, repeat("")), cells, strict=False)):
            remedy = "Name its column, or put quotes around a cell that holds the separator."
            problems.append(problem_at(file, line, "the row has a cell under no column", remedy))
        elif empty := [column for column in REQUIRED if column not in row]:
            remedy = f"Fill in {', '.join(REQUIRED)} on every row, also where they repeat."
            problems.append(problem_at(file, line, f"the row has no {', '.join(empty)}", remedy))
        else:
            documents.append(_document(row, file, line))
    if not documents and len(problems) == before:
        problems.append(problem_at(file, line, "the table has no rows", "Add its policies, or remove the file."))
    return documents


def _header_problems(header: list[str], file: str, line: int) -> Iterator[Problem]:
    for column, times in Counter(filter(None, header)).items():
        if times > 1:
            yield problem_at(file, line, f"the column {column} is there twice", "Keep one of them.")
        if column not in COLUMNS and column not in _FOR_PEOPLE and not column.startswith("x-"):
            remedy = f"{did_you_mean(column, COLUMNS)} A column of your own must start with x-."
            yield problem_at(file, line, f"there is no column {column}", remedy)


def _find_header(text: str, file: str) -> tuple[Iterator[tuple[int, list[str]]], int, list[str]]:
    """Spreadsheets choose the separator by locale, and people put titles above the header."""
    nearest: tuple[int, list[str]] = (1, list(REQUIRED))
    for separator in ",;\t|":
        rows = _rows(text, separator, file)
        for _, (line, cells) in zip(range(_TITLE_ROWS), rows, strict=False):
            header = [_SYNONYMS.get(name, name) for name in (re.sub(r"[\s_]+", "-", cell.lower()) for cell in cells)]
            if not (lacking := [column for column in REQUIRED if column not in header]):
                return rows, line, header
            nearest = min(nearest, (line, lacking), key=lambda candidate: len(candidate[1]))
    remedy = f"Start the table with a row that names at least: {', '.join(REQUIRED)}."
    raise Unreadable(file, nearest[0], f"the table has no column {', '.join(nearest[1])}", remedy)


def _rows(text: str, separator: str, file: str) -> Iterator[tuple[int, list[str]]]:
    line, length = 1, 0  # where the row starts, and how much of it has been read

    def lines() -> Iterator[str]:
        nonlocal length
        for found in _LINE.finditer(text):
            if (length := length + found.end() - found.start()) > MAX_ROW_LENGTH:
                message = f"the row has more than {MAX_ROW_LENGTH:,} characters"
                raise Unreadable(file, line, message, "Check its quotes, and that the file is a table.")
            yield found[0]

    reader = csv.reader(lines(), delimiter=separator, skipinitialspace=True)
    try:
        for cells in reader:
            if any(stripped := [cell.strip() for cell in cells]) and not stripped[0].startswith("#"):
                yield line, stripped
            line, length = reader.line_num + 1, 0
    except csv.Error as error:
        raise Unreadable(file, line, f"this is not a valid table: {error}", "Check the row's quotes.") from None


def _document(row: dict[str, str], file: str, line: int) -> RawMap:
    def listed(values: list[Any]) -> Any:
        items = raw_list(file, line)
        for value in values:
            items.put(value, line)
        return items

    document = parent = raw_map(file, line)
    for name, columns in _LEVELS.items():
        entry = raw_map(file, line)
        for column in columns.keys() & row.keys():
            several = column in ("segments", "bli")
            entry.put(columns[column], listed(_words(row[column])) if several else row[column], line)
        parent.put(name, listed([entry]), line)
        parent = entry
    parent.put("index", str(line), line)  # sets the row apart from the path's other rows; see Merger.add_table
    parent.put("metrics", metrics := raw_map(file, line), line)
    for column in row.keys() & _METRICS.keys():
        metrics.put(_METRICS[column], row[column], line)
    return document


def _words(cell: str) -> list[str]:
    """A comma parts two values unless it may be a thousands separator; 16,001 then fails as a number."""
    return [word for word in re.split(r"[\s;|>]+|,(?!\d{3}(?!\w|:))", cell) if word]
