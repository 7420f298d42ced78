"""Takes the browser to another page, by having it follow a link.

Each request names the page that the browser believes it is on. After `st.switch_page`, one that
is already on its way, such as a poll for progress, undoes the switch or blanks the new page.
A click comes after all of those, and stops the polling.
"""

import streamlit as st
from streamlit.navigation.page import Page

_DESTINATION = "destination"
# The script can run before the link is drawn.
_CLICK = """<script>(function follow(tries) {
  const link = document.querySelector(".st-key-redirect a");
  if (link) link.click(); else if (tries) setTimeout(follow, 50, tries - 1);
})(600)</script>"""


class PageLeft(Exception):
    """Ends a page. Unlike `st.stop`, it lets Streamlit forget the page's progress poll."""


def head_for(page: Page) -> None:
    st.session_state[_DESTINATION] = page


def leave_if_heading_elsewhere(url_path: str | None) -> None:
    """Each run until the browser arrives draws the link alone, and raises PageLeft."""
    page: Page | None = st.session_state.get(_DESTINATION)
    if page is None or page.url_path == url_path:
        st.session_state.pop(_DESTINATION, None)
        return
    with st.container(key="redirect"):
        st.page_link(page, label=f"Go on to the {page.title}")
        st.html(_CLICK, unsafe_allow_javascript=True)
    raise PageLeft
