"""`osrm-routed` on this computer, for one built extract."""

import re
import threading
from pathlib import Path

from locroute.core import InputError
from locroute.roads.client import Client
from locroute.roads.connection import Connection
from locroute.roads.programs import Programs

_BLOCK = 500  # Larger tables are hardly quicker, and leave longer between reports.
_TIMEOUT = 300.0  # It is busy only with our own requests.


class Engine:
    """It answers through `client` from the moment it is made until `stop`."""

    def __init__(self, network: Path, programs: Programs) -> None:
        # By default it would listen to the whole network. And it shares a port with another of its
        # kind without complaint, so the system chooses one.
        flags = "--ip", "127.0.0.1", "--port", 0, "--max-table-size", 2 * _BLOCK
        self._program = programs.start("osrm-routed", *flags, network.name, inside=network.parent)
        try:
            address = f"http://127.0.0.1:{self._port(network)}"
        except BaseException:
            self.stop()
            raise
        finally:
            threading.Thread(target=self._discard_output, daemon=True).start()
        self.client = Client(Connection(address, "The routing engine", _TIMEOUT), _BLOCK)

    @property
    def alive(self) -> bool:
        return self._program.alive

    def stop(self) -> None:
        self._program.stop()

    def _port(self, network: Path) -> int:
        for line in self._program.lines():
            if listening := re.search(r"Listening on: 127\.0\.0\.1:(\d+)", line):
                return int(listening[1])
        raise InputError(
            f"The routing engine did not start: {self._program.failure() or 'it ended at once'}. "
            f"To build the roads afresh, delete {network.parent}."
        )

    def _discard_output(self) -> None:
        for _ in self._program.lines():
            pass
        self._program.close_output()
