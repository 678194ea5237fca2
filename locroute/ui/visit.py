"""What happens before and after each run of a page."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import resources
from urllib.parse import urlsplit

import streamlit as st

from locroute.ui import loading
from locroute.ui.session import browsers

_THIS_COMPUTER = ("127.0.0.1", "localhost", "::1")
_SCRIPT = resources.files(__package__).joinpath("visit.js").read_text("utf-8")


@contextmanager
def visit() -> Iterator[None]:
    """Give the browser its cookie and its script, and end the jobs that the page leaves behind."""
    cookie = f"{browsers.COOKIE}={browsers.current().token}; path=/; SameSite=Strict"
    st.html(
        '<style>[data-testid="stElementContainer"]:has(.lr-unseen) { display: none; }</style>'
        f'<div class="lr-unseen"><script>document.cookie = "{cookie}";{_SCRIPT}</script></div>',
        unsafe_allow_javascript=True,
    )
    with loading.page_run():
        from locroute.ui.jobs import jobs, queues
        from locroute.ui.session import address_bar

        with queues.first_in_line(), jobs.only_those_asked_for():
            yield
            if urlsplit(st.context.url or "").hostname in _THIS_COMPUTER:
                queues.leave_time_to_draw()
        address_bar.settle()
