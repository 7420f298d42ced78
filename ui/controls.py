"""Controls made from declared settings. Values last for the session, and are shared by key."""

from collections.abc import Callable, Mapping
from itertools import count
from typing import Any

import streamlit as st

from engine.economics import ValueSettings
from engine.settings import Setting, Settings, Upload
from engine.study import StudySettings

from .text import plain

_TYPED, _WIDGETS, _RENEWALS = "type_exact_values", "setting_widgets", "renewed_widgets"
_RENEWAL_NUMBERS = count()


def _entered() -> dict[str, Any]:
    """Kept apart from the widgets, whose state Streamlit drops when they are not drawn."""
    entered: dict[str, Any] = st.session_state.setdefault("entered_settings", {})
    return entered


def read_controls() -> None:
    """Once a run, before any page: takes in what the planner has just changed.

    Widgets are read, not listened to, because a callback is lost if its run is interrupted.
    """
    for key, widget in st.session_state.get(_WIDGETS, {}).items():
        if widget in st.session_state:
            _entered()[key] = st.session_state[widget]


def current_settings(group: type[StudySettings]) -> StudySettings:
    """Raises InputError if the entered values do not fit together."""
    return group(**{key: value for key, value in _entered().items() if key in group.declared()})


def current_value(group: type[Settings], key: str) -> Any:
    return _entered().get(key, group.declared()[key].default)


def set_values(values: Mapping[str, Any]) -> None:
    """For a button's callback. Each control is replaced, since only a new one is sure to move."""
    for key, value in values.items():
        _entered()[key] = value
        st.session_state.setdefault(_WIDGETS, {}).pop(key, None)
        st.session_state.setdefault(_RENEWALS, {})[key] = f"_{next(_RENEWAL_NUMBERS)}"


def controls(group: type[Settings], *keys: str) -> None:
    for key in keys:
        control(group, key)


def control(group: type[Settings], key: str, **options: Any) -> None:
    """`options` go to the widget."""
    declared, value = group.declared()[key], current_value(group, key)
    label = declared.title(plain(current_value(ValueSettings, "currency")))
    if declared.kind == "table":
        _table_control(key, label, declared, value)
        return
    slider = None if st.session_state.get(_TYPED) else declared.slider
    widget = f"{'slider' if slider else 'input'}_{key}"
    widget += st.session_state.get(_RENEWALS, {}).get(key, "")
    st.session_state.setdefault(_WIDGETS, {})[key] = widget
    # The value is passed as the widget's default. Set through session state, it would be sent
    # once, and a run that is interrupted can lose it and leave the widget at its minimum.
    options |= {"key": widget, "help": declared.help}
    names, title_of = list(declared.options), declared.options.__getitem__
    match declared.kind:
        case "number" if slider:
            low, high, step = map(float, slider)
            st.slider(label, min(low, value), max(high, value), value, step, "%g", **options)
        case "integer" if slider:
            least, most, stride = map(int, slider)
            st.slider(label, min(least, value), max(most, value), value, stride, **options)
        case "integer" if declared.among:
            st.selectbox(label, declared.among, declared.among.index(value), **options)
        case "number" | "integer":
            _number_control(label, declared, value, options)
        case "flag":
            st.toggle(label, value, **options)
        case "choice":
            st.selectbox(label, names, names.index(value), title_of, **options)
        case "choices":
            st.pills(
                label,
                names,
                selection_mode="multi",
                default=value,
                wrap=True,
                format_func=title_of,
                **options,
            )
        case "text":
            st.text_input(label, value, int(declared.limits[1]), **options)


def folded(title: str, draw: Callable[[], None]) -> None:
    """Controls in an expander. While it is shut, a redraw does not pay for them."""
    expander = st.expander(title, key=f"folded_{title}", on_change="rerun")
    if expander.open:
        with expander:
            draw()


def exact_values_toggle() -> None:
    help = "Swaps the sliders for boxes, which also take values beyond a slider's ends."
    st.toggle("Type exact values", key=_TYPED, help=help, persist_state="session")


def _number_control(label: str, declared: Setting, value: Any, options: dict[str, Any]) -> None:
    kind = int if declared.kind == "integer" else float
    low, high = map(kind, declared.limits)
    if declared.default is None:  # only a box whose default is empty can be emptied
        value, options = None, options | {"placeholder": "not set", "persist_state": "session"}
    step = declared.slider[2] if declared.slider else 0.005 if high <= 1 else 1
    number_format = "%d" if kind is int else "%.10g"
    st.number_input(label, low, high, value, kind(step), number_format, **options)


def _table_control(key: str, label: str, declared: Setting, table: Upload | None) -> None:
    if table is None:
        types = ["csv", "tsv", "txt", "xlsx"]
        if file := st.file_uploader(label, types, key=f"upload_{key}", help=declared.help):
            _entered()[key] = Upload(file.name, file.getvalue())
            st.rerun()
    else:
        st.caption(f"{label}: {plain(table.name)}")
        st.button(
            "Remove the table", key=f"remove_{key}", on_click=_entered().pop, args=(key, None)
        )
