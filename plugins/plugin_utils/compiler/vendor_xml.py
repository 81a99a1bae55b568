"""Configuration XML that a user brings, checked against the YANG that the user brings."""

from collections.abc import Sequence
from pathlib import Path

from ..intent.files import read_text
from ..intent.raw import Unreadable, problem_at
from ..model.errors import SrteError
from ..model.problem import InvalidIntent, Problem


def check_xml_files(files: Sequence[Path], folders: Sequence[Path]) -> None:
    """Raises InvalidIntent."""
    if not files:
        return
    if not folders:
        raise SrteError(f"{files[0]}: there is nothing to check it against.\n  Name the vendor's YANG with --schemas.")
    from ..schema.foreign import SchemaFolder

    schemas = SchemaFolder(folders)
    problems: list[Problem] = []
    for file in files:
        try:
            found = schemas.problems(read_text(file, []))
        except Unreadable as unreadable:
            problems.append(unreadable.problem)
            continue
        except SrteError as error:
            raise SrteError(f"{file}: {error}") from None
        problems += (problem_at(str(file), None, each.rstrip("."), "Correct it as the YANG demands.") for each in found)
    if problems:
        raise InvalidIntent(problems)
