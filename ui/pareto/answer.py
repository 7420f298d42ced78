"""The top of the Pareto page: the selected plan in words, on the front and on the network."""

from collections.abc import Hashable

import numpy as np
import streamlit as st

from engine.charts.figure import CLICK
from engine.charts.pareto import front_chart
from engine.charts.pareto_map import plan_map
from engine.pareto.appraisal import BEST_VALUE, KNEE, WITHIN_BUDGET, Appraisal
from engine.pareto.wording import headline, key_figures

from ..panels import show_chart
from ..text import plain, show_grade, show_key_figures

_CLICKED = "Clicked"
_CHOICE, _CLICK, _BUDGET, _RESETS = (
    "pareto_choice",
    "pareto_click",
    "pareto_budget",
    "pareto_resets",
)
_HEIGHT_PX = 410


def show_answer(appraisal: Appraisal, run: Hashable) -> int:
    """Returns the position of the selected plan. `run` identifies the solve."""
    result = appraisal.result
    choices = _choices(appraisal, run)
    choice = st.session_state[_CHOICE]
    position = choices[choice]
    # Made before anything is sent, so that the browser gets the whole answer and draws it once.
    front = front_chart(appraisal, position, focus=focused())
    plan = plan_map(result, position, st.session_state.get("pareto_outage", False))
    st.subheader(plain(headline(appraisal, position)), anchor=False)
    show_key_figures(key_figures(appraisal, position))

    with st.container(horizontal=True, vertical_alignment="center"):
        st.segmented_control(
            "Plan shown",
            list(choices),
            default=choice,
            required=True,
            key=_choice_widget(),
            label_visibility="collapsed",
        )
        help = (
            f"{BEST_VALUE} has the most net benefit at this VoLL and frequency. The {KNEE.lower()} "
            f"is where more money starts to buy much less. {WITHIN_BUDGET} needs a budget."
        )
        st.caption("or click any plan on the front", help=help, width="stretch")
        show_grade(result.grade, result.proven, result.quality)

    chart_key = f"pareto_front_{st.session_state.get(_RESETS, 0)}"

    def select_clicked() -> None:
        for point in st.session_state[chart_key].selection.get(CLICK) or ():
            if point.get("plan") in range(1, len(result.plans) + 1):
                st.session_state[_CLICK] = run, result.cost_per_year[int(point["plan"]) - 1]
                st.session_state[_CHOICE] = _CLICKED

    left, right = st.columns(2, gap="medium")
    with left:
        show_chart(
            "front",
            front,
            _HEIGHT_PX,
            lambda: _toggle("Whole front", "pareto_whole"),
            key=chart_key,
            on_select=select_clicked,
            selection_mode=CLICK,
        )
    with right:
        show_chart("plan", plan, _HEIGHT_PX, lambda: _toggle("Outage hours", "pareto_outage"))
    return position


def _choice_widget() -> str:
    """The page moves the choice too, which only a new widget is sure to show."""
    return f"pareto_choice_{st.session_state.get(_CHOICE)}"


def focused() -> bool:
    return not st.session_state.get("pareto_whole", False)


def _toggle(label: str, key: str) -> None:
    st.toggle(label, key=key, persist_state="session")


def _choices(appraisal: Appraisal, run: Hashable) -> dict[str, int]:
    """Also moves the choice: to the budget's plan when that changes, and off one that is gone."""
    choices = dict(appraisal.marked)
    # A click is kept as a cost, because positions shift while the search still runs.
    clicked_run, cost = st.session_state.get(_CLICK, (None, 0.0))
    if clicked_run == run:
        choices[_CLICKED] = int(np.searchsorted(appraisal.result.cost_per_year, cost, "right")) - 1
    picked = st.session_state.get(_choice_widget())
    if picked and picked != st.session_state[_CHOICE]:
        _choose(picked)
    budget = appraisal.settings.budget_per_year
    if st.session_state.get(_CHOICE) not in choices or st.session_state.get(_BUDGET) != budget:
        _choose(appraisal.default_mark)
        st.session_state[_BUDGET] = budget
    return choices


def _choose(name: str) -> None:
    if st.session_state.get(_CHOICE) == _CLICKED:
        # A new chart forgets its click, so that the same plan can be clicked again.
        st.session_state[_RESETS] = st.session_state.get(_RESETS, 0) + 1
    st.session_state[_CHOICE] = name
    st.session_state.pop(_choice_widget(), None)
