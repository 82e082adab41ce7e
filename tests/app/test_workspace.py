"""Which kind of report the dropped files ask for."""

import io
import zipfile

import pytest
from support import EXAMPLES

from maintlib.app.preview import Previews
from maintlib.app.workspace import Workspace


def plan_folder():
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        archive.writestr("manifest.json", "{}")
        archive.writestr("report.yaml", "kind: plan\nparts: inputs/parts.csv\nrequire: [mttr<=2h]\n")
        archive.write(EXAMPLES / "radar_plan.json", "results.json")
        archive.write(EXAMPLES / "radar_corrective.csv", "inputs/parts.csv")
    return out.getvalue()


@pytest.mark.parametrize("step", [1, -1])
def test_a_plans_folder_and_its_filled_sheet_give_the_test_report_in_either_order(tmp_path, step):
    workspace = Workspace(tmp_path)
    for name, content in [
        ("plan.zip", plan_folder()),
        ("sheet.csv", (EXAMPLES / "radar_timed_tasks.csv").read_bytes()),
    ][::step]:
        workspace.receive_bytes(name, content)
    assert workspace.kind.name == "demonstration" and Previews(workspace).current().can_build


@pytest.mark.parametrize(
    ("names", "kind"),
    [
        (["fleet.csv"], "repair-times"),
        (["radar_corrective.csv"], "prediction"),
        (["radar_field_log.csv", "radar_corrective.csv"], "prediction"),
        (["radar_timed_tasks.csv"], "demonstration"),
    ],
)
def test_the_kind_follows_the_files(tmp_path, names, kind):
    workspace = Workspace(tmp_path)
    for name in names:
        workspace.receive_bytes(name, (EXAMPLES / name).read_bytes())
    assert workspace.kind.name == kind
