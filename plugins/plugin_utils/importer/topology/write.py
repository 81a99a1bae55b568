"""A topology as an intent file, with one line for each node and each link."""

from pathlib import Path
from textwrap import wrap

from ...intent.load import load_intent
from ...intent.write import as_written, comment, flow
from ...lsdb.convert import Converted
from ...model.errors import SrteError
from ...schema.compile import NETWORK, network_schema
from ...schema.node import canonical
from ...schema.topology_binding import topology_tree

_WIDTH = 116
_TITLE = "Read by srte topology"


def intent_text(converted: Converted) -> str:
    """Raises SrteError rather than give a file that `srte validate` refuses."""
    schema = network_schema().at(f"{NETWORK}/topology")
    document = as_written(schema, canonical(schema, topology_tree(converted.topology)))
    for problem in load_intent([{"topology": document}]).problems:
        if problem.severity == "error":
            raise SrteError(f"An intent cannot hold this topology: {problem.message}.\n  {problem.remedy}")
    lines = [comment(f"{_TITLE} from {converted.graph}. Reading it again replaces this file.")]
    for what, places in converted.left_out:
        sentence = f"{what}: {', '.join(places)}." if places else f"{what}."
        lines += map(
            comment, wrap(sentence, _WIDTH, initial_indent="- ", subsequent_indent="  ", break_on_hyphens=False)
        )
    lines.append("topology:")
    for key, value in document.items():
        if key in ("nodes", "links"):
            lines += [f"  {key}:", *(f"    - {flow(entry)}" for entry in value)]
        else:
            lines.append(f"  {key}: {flow(value)}")
    return "".join(f"{line}\n" for line in lines)


def check_replaceable(path: Path) -> None:
    """A topology is read again and again, so its own file may be replaced. Any other may be an intent or a source."""
    title = comment(_TITLE).encode()
    try:
        if not path.exists():
            return
        if not path.is_file():
            raise SrteError(f"{path}: it is not a file.\n  Name one, or leave out -o to get the topology on stdout.")
        with path.open("rb") as file:
            start = file.read(len(title))
    except OSError as error:
        raise SrteError(f"{path}: {error.strerror}.\n  Name a file that you can write.") from None
    if start not in (b"", title):
        raise SrteError(f"{path}: it exists, and this command did not write it.\n  Name another file, or add --force.")
