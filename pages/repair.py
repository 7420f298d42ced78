"""Which crew goes where in each shift, and how soon is power back?"""

from functools import partial

import streamlit as st

from engine.problems import InputError
from engine.repair.settings import RepairSettings
from engine.repair.solve import solve
from ui.background import run_in_background
from ui.navigation import ensure_routed
from ui.networks import choose_network, offer_sample, show_notes
from ui.repair.answer import show_answer
from ui.repair.details import after_proof, show_details
from ui.repair.inputs import entered_settings, sidebar
from ui.saving import keep_work, resume_work
from ui.text import show_error

EXAMPLE = "ieee30"

ensure_routed()
resume_work("repair", RepairSettings)
network = choose_network(EXAMPLE)
sidebar(network)

settings, solved, comparison = None, None, None
with st.container(gap="xsmall"):
    try:
        settings = entered_settings(network)
    except InputError as error:
        show_error(error, "The study cannot be run.")
    else:
        run = network.fingerprint, settings.solve_key()
        if solved := run_in_background("repair", run, partial(solve, network, settings)):
            notes = solved.warnings[bool(solved.cut_short) :]
            urgent = [note for note in notes if note.startswith(("Placeholder", "These cannot"))]
            with st.container():
                others = [note for note in notes if note not in urgent]
                show_notes(urgent, others, solved.cut_short == "time_limit")
            comparison = show_answer(after_proof(solved), settings, solved)
        elif not network.has_impedances:
            offer_sample(EXAMPLE)
show_details(network, solved, settings, comparison)
keep_work("repair", network, settings, solved and after_proof(solved))
