import pytest
from sweeps import write_drill


@pytest.fixture
def drill(tmp_path):
    return write_drill(tmp_path / "drill")
