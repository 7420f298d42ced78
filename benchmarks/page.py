"""Each benchmark prints its own section of the benchmarks page, in Markdown."""

import sys
import textwrap


def section(title: str, method: str) -> None:
    print(f"## {title}")
    paragraph(method)


def paragraph(text: str) -> None:
    lines = textwrap.wrap(text, 100, break_on_hyphens=False)
    print("", *lines, sep="\n", flush=True)


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*titles: str) -> None:
    print()
    row(*titles)
    print("|" + "---|" * len(titles))


def peak_memory() -> str:
    if sys.platform != "linux":
        return "not measured"
    import resource

    return f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20:.2f} GB"
