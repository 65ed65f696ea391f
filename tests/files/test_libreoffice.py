"""A workbook that Cellfront wrote reads the same after LibreOffice has saved it, whatever its language."""

import os
import shutil
import subprocess

import pytest

from cellfront.files.cell_out.workbook import instance_workbook
from cellfront.files.reading import read_path
from tests.files.shop import CLEAN

pytestmark = pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")

CELL = CLEAN.replace(
    start="2026-03-02T06:00",
    energy_price=1.125,
    robots=[{"name": "R1", "dual_gripper": True, "unavailable": [{"from": 9, "to": 1250, "pause": True}]}],
    jobs=[
        {"name": "007", "due": -0.5, "operations": [{"M1": 2.125}, {"M2": 43 / 6, "M1": 1250}]},
        {"name": "Fräse, 1", "quantity": 1200, "operations": [{"machines": {"M2": 0.1 + 0.2}, "setup": 1234.5678}]},
        {"name": "=A1", "after": ["007", "Fräse, 1"], "operations": [{"M1": 123456.789012345, "M2": 1e-7}]},
    ],
)
PROFILE = """<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Setup/L10N"><prop oor:name="ooSetupSystemLocale"><value>{}</value></prop></item>
</oor:items>"""


@pytest.mark.parametrize(("language", "separator", "decimal"), [("en-US", ",", "2.125"), ("de-DE", ";", "2,125")])
def test_round_trips(tmp_path, language, separator, decimal):
    (tmp_path / "user").mkdir()
    (tmp_path / "user/registrymodifications.xcu").write_text(PROFILE.format(language))
    (tmp_path / "cell.xlsx").write_bytes(instance_workbook(CELL))
    # UTF-8, as shown, and a file for each sheet.
    as_csv = f"csv:Text - txt - csv (StarCalc):{ord(separator)},34,76,1,,0,false,true,true,false,false,-1"
    for kind in ("xlsx", "ods", as_csv):
        folder = tmp_path / kind.partition(":")[0]
        command = ["soffice", f"-env:UserInstallation={tmp_path.as_uri()}", "--headless", "--convert-to", kind]
        environment = {**os.environ, "LC_ALL": "C.UTF-8"}
        subprocess.run([*command, "--outdir", folder, tmp_path / "cell.xlsx"], check=True, timeout=300, env=environment)
        reading = read_path(folder)
        assert reading.instance == CELL and not reading.doubts
    assert decimal in (tmp_path / "csv/cell-operations.csv").read_text("utf-8")
