import pytest

from crankscf import Result, analyse, load_case
from crankscf.results.archive import saving_run

MARKUP = '<script>alert("x_1")</script> & </title><b id=mine>{name} α_B 日本'


@pytest.fixture(scope="session")
def markup():
    return MARKUP


@pytest.fixture(scope="session")
def solved(examples):
    """The one solve of these tests. Large radii keep it small."""
    changes = {"name": MARKUP, "pin.fillet_radius": 12, "journal.fillet_radius": 12}
    changes |= {"throw.bearing_span": 190, "pin.length": 72, "oil_bore.diameter": 7, "oil_bore.outlet_radius": 4}
    return analyse(load_case(examples / "real_stress_cycle.toml").vary(changes))


@pytest.fixture(scope="session")
def folder(solved, tmp_path_factory):
    """As a run leaves it, but with the report made from the saved files."""
    folder = tmp_path_factory.mktemp("run")
    with saving_run(solved, folder):
        Result.load(folder).report(folder / "report.html")
    return folder


@pytest.fixture(scope="session")
def without_opengl(folder, tmp_path_factory):
    """The Japanese report, with no display. On Linux, empty files hide the OpenGL libraries from VTK."""
    hiding = tmp_path_factory.mktemp("libraries")
    for name in ("libOSMesa.so", "libOSMesa.so.6", "libOSMesa.so.8", "libEGL.so", "libEGL.so.1"):
        (hiding / name).touch()
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LD_LIBRARY_PATH", str(hiding), prepend=":")
        patch.delenv("DISPLAY", raising=False)
        Result.load(folder).report(folder / "ja.html", lang="ja")
    return folder / "ja.html"
