import gc
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

# Seeded and quick. HYPOTHESIS_PROFILE=thorough searches much further, with fresh seeds.
_ALWAYS = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", max_examples=40, derandomize=True, **_ALWAYS)
settings.register_profile("thorough", max_examples=1000, **_ALWAYS)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))

gc.set_threshold(100_000)  # As the command does: compiling is quicker so.

# The tests keep every core busy, so the servers that they start should not compile ahead.
os.environ["LOCROUTE_PRECOMPILE"] = "0"


@pytest.fixture(scope="session")
def public_data():
    """The folder of public benchmark files, named by LOCROUTE_DATA."""
    folder = os.environ.get("LOCROUTE_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("the public data is absent: set LOCROUTE_DATA to its folder")
    return Path(folder)
