"""The session's network: a sample or an upload, the same on every page."""

import streamlit as st

from engine.network import Network, load_network, read_network
from engine.network.feeder_table import TEMPLATE
from engine.network.readers import FILE_TYPES
from engine.network.samples import SAMPLES, Sample
from engine.network.summary import summarise
from engine.problems import InputError
from engine.settings import Upload
from engine.tables.export import to_csv
from engine.words import count

from .text import bullets, plain, show_error

_CHOICE, _UPLOADS, _LOADS, _ERROR = "network", "uploaded_networks", "upload_count", "upload_error"


def choose_network() -> Network:
    """Draws the picker in the sidebar, and above the page any refusal of an upload."""
    uploads: dict[str, Network] = st.session_state.setdefault(_UPLOADS, {})
    titles = {name: sample.title for name, sample in SAMPLES.items()} | {
        name: name for name in uploads
    }
    with st.sidebar, st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        # An upload changes the choice, which only a new widget is sure to show.
        widget = f"network_picker_{st.session_state.get(_LOADS, 0)}"
        choice = st.session_state.setdefault(_CHOICE, next(iter(SAMPLES)))
        names = list(titles)
        st.selectbox(
            "Network",
            names,
            names.index(choice),
            titles.__getitem__,
            widget,
            on_change=lambda: _choose(st.session_state[widget]),
        )
        with st.popover("Load", help="Load your own network"):
            _upload_form()
    if error := st.session_state.get(_ERROR):
        show_error(error, "The file was not loaded, so the network is unchanged.")
        st.button("Dismiss", on_click=_dismiss_error)
    return uploads[choice] if choice in uploads else load_network(choice)


def chosen_sample() -> Sample | None:
    return SAMPLES.get(st.session_state[_CHOICE])


def _upload_form() -> None:
    label = "A feeder table (CSV or XLSX) or a pandapower JSON file"
    st.file_uploader(label, list(FILE_TYPES), key="network_file", on_change=_read_upload)
    st.text_input(
        "Source buses",
        key="network_sources",
        placeholder="the bus that no row feeds",
        help="Only for a table with rows that point towards the source. Put ; between names.",
        on_change=_read_upload,
        persist_state="session",
    )
    st.download_button(
        "Feeder table template", lambda: to_csv(TEMPLATE), "feeder.csv", on_click="ignore"
    )


def _read_upload() -> None:
    _dismiss_error()
    if not (file := st.session_state.get("network_file")):
        return
    names = st.session_state.get("network_sources", "").split(";")
    try:
        network = read_network(
            Upload(file.name, file.getvalue()), [*filter(None, map(str.strip, names))]
        )
    except InputError as error:
        st.session_state[_ERROR] = error
        return
    st.session_state[_UPLOADS][file.name] = network
    st.session_state[_LOADS] = st.session_state.get(_LOADS, 0) + 1
    _choose(file.name)


def _choose(name: str) -> None:
    st.session_state[_CHOICE] = name
    _dismiss_error()


def _dismiss_error() -> None:
    st.session_state.pop(_ERROR, None)


def show_doubts(network: Network) -> None:
    """Placeholder lengths make every figure unreal, so they are never folded away."""
    doubts = summarise(network).warnings
    if network.has_placeholder_lengths:
        st.warning(plain(doubts[0]))
        doubts = doubts[1:]
    if doubts:
        with st.expander(
            f":orange[{count(len(doubts), 'note')} on this network's data]", type="compact"
        ):
            st.markdown(bullets(doubts))
