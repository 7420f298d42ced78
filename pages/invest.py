"""What should the utility build when its consumers buy batteries of their own?"""

from functools import partial

import streamlit as st

from engine.invest.case import uses_lengths
from engine.invest.settings import InvestSettings
from engine.invest.solve import solve
from engine.network.summary import summarise
from engine.problems import InputError
from ui.background import run_in_background
from ui.controls import current_value
from ui.invest.answer import show_answer
from ui.invest.details import show_details
from ui.invest.inputs import entered_settings, example_in_use, open_first_example, sidebar
from ui.navigation import ensure_routed
from ui.networks import choose_network, offer_sample, show_notes
from ui.saving import keep_work, resume_work
from ui.text import show_error

EXAMPLE = "suburban_26"

ensure_routed()
open_first_example()
resume_work("invest", InvestSettings)
network = choose_network(EXAMPLE)
sidebar()

settings, result, comparison = None, None, None
currency = current_value(InvestSettings, "currency")
with st.container(gap="xsmall"):
    try:
        settings = entered_settings(network)
    except InputError as error:
        show_error(error, "The study cannot be run.")
        if not summarise(network).radial:
            offer_sample(EXAMPLE)
    else:
        run = network.fingerprint, settings.solve_key()
        if result := run_in_background("invest", run, partial(solve, network, settings)):
            case = result.plan.case
            urgent = int(network.has_placeholder_lengths and uses_lengths(case.feeder, settings))
            with st.container():
                late = result.cut_short == "time_limit"
                show_notes(case.warnings[:urgent], case.warnings[urgent:], late)
            comparison = show_answer(result, currency)
show_details(network, result, comparison, currency)
keep_work("invest", network, settings, result, **example_in_use())
