import os
from pathlib import Path

import pandas as pd
import pytest


@pytest.fixture
def peer_data():
    """Read another package's data set, which cannot be kept in this project."""
    folder = os.environ.get("COMPANION_PEER_DATA")
    if not folder:
        pytest.skip("COMPANION_PEER_DATA does not name a folder of reference data")
    return lambda name: pd.read_csv(Path(folder, name))
