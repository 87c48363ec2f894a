"""Markdown tables, printed a row at a time."""


def heading(*cells: str) -> None:
    """Print a table's first two lines."""
    print()
    row(*cells)
    row(*["---"] * len(cells))


def row(*cells: object) -> None:
    """Print one line."""
    print("|", " | ".join(map(str, cells)), "|", flush=True)
