"""The locroute explorer. Start it with `locroute` or `streamlit run app.py`."""

from locroute.ui.shell import navigation
from locroute.ui.visit import visit

page = navigation()
with visit():
    page.run()
