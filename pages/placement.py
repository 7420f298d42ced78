"""Should backup resources be few and central, or many and near the customers?"""

import streamlit as st

from engine.placement.settings import PlacementSettings
from engine.problems import InputError
from ui.navigation import ensure_routed
from ui.networks import choose_network
from ui.placement.idealised import show_comparison
from ui.placement.inputs import idealised_sidebar, network_sidebar
from ui.placement.network import show_siting
from ui.saving import keep_work, resume_work
from ui.storm.shared import page_settings
from ui.text import show_error

ensure_routed()
resume_work("placement", PlacementSettings)
views = ["Tree vs lattice", "Your network"]
view = st.sidebar.segmented_control(
    "View",
    views,
    default=views[0],
    required=True,
    key="placement_view",
    persist_state="session",
    label_visibility="collapsed",
    width="stretch",
)
network = choose_network() if view == views[1] else None
(network_sidebar if network else idealised_sidebar)()
settings = None
try:
    settings = page_settings(PlacementSettings, network)
except InputError as error:
    show_error(error, "These settings cannot be used.")
else:
    if network:
        show_siting(network, settings)
    else:
        show_comparison(settings)
keep_work("placement", network, settings)
