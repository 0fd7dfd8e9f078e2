"""Fixtures that every test may use."""

import os

for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
    os.environ.setdefault(variable, "1")

import pytest  # noqa: E402
from hypothesis import HealthCheck, settings  # noqa: E402
from typer.testing import CliRunner  # noqa: E402

from nlshear_kernels.kinematic_start import stop_interpreting  # noqa: E402

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")
stop_interpreting()  # plain Python rounds otherwise, and some tests compare to the last digit


@pytest.fixture
def cli():
    """Runs the command in this process; the result has `exit_code`, `stdout` and `stderr`."""
    from nlshear.cli import app

    return lambda *words: CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)


@pytest.fixture(scope="session")
def needs_gmsh():
    """Skips a test where gmsh's system libraries are missing, except in CI."""
    try:
        import gmsh  # noqa: F401
    except (ImportError, OSError) as error:
        if os.environ.get("CI", "").lower() in ("true", "1"):
            raise
        pytest.skip(f"gmsh cannot load ({error}); see docs/install.md")
