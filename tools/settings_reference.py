"""Writes docs/settings.md from the declared settings: `python -m tools.settings_reference`."""

import json
from pathlib import Path

from engine.study import STUDIES, load_study

PAGE = Path(__file__).resolve().parents[1] / "docs" / "settings.md"


def reference() -> str:
    lines = [
        "# Settings",
        "",
        "The keys of a [study file](command-line.md#study-files), and the pages' controls.",
        "`python -m tools.settings_reference` writes this page from their declarations.",
    ]
    for name, listing in STUDIES.items():
        if not listing.available:
            continue
        lines += [
            "",
            f'## `study = "{name}"`',
            "",
            "| Key | Default | Takes | Meaning |",
            "|---|---|---|---|",
        ]
        for key, each in load_study(name).settings.declared().items():
            default = (
                "none" if each.default is None else json.dumps(each.default, ensure_ascii=False)
            )
            lines.append(
                f"| `{key}` | {default} | {each.allowed()} | {each.title('€')}. {each.help} |"
            )
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(reference(), "utf-8")
