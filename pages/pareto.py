"""Which switches, cables and batteries cut storm outages the most, at each budget?"""

from functools import partial

import streamlit as st

from engine.network.summary import summarise
from engine.pareto.appraisal import Appraisal
from engine.pareto.settings import ParetoSettings
from engine.pareto.solve import solve
from engine.problems import InputError
from ui.background import run_in_background
from ui.navigation import ensure_routed
from ui.networks import choose_network, offer_sample, show_doubts
from ui.pareto.answer import show_answer
from ui.pareto.details import show_details
from ui.pareto.inputs import sidebar
from ui.saving import keep_work, resume_work
from ui.storm.shared import page_settings
from ui.text import show_error

ensure_routed()
resume_work("pareto", ParetoSettings)
network = choose_network()
sidebar()

settings, result, appraisal, position = None, None, None, 0
with st.container(gap="xsmall"):
    try:
        settings = page_settings(ParetoSettings, network)
    except InputError as error:
        show_error(error, "These settings cannot be used.")
    else:
        run = network.fingerprint, settings.solve_key()
        if result := run_in_background("pareto", run, partial(solve, network, settings)):
            appraisal = Appraisal(result, settings)
            with st.container():
                show_doubts(network, timed_out=result.cut_short == "time_limit")
            position = show_answer(appraisal, run)
        elif not summarise(network).radial:
            offer_sample("simbench_mv_rural")
show_details(settings, appraisal, position)
keep_work("pareto", network, settings, result)
