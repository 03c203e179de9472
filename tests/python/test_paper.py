"""The commands that come from the paper, and its case study, as a user runs them."""

import json
import subprocess
import sys

import pytest


def test_compare_and_power_write_their_files(cli, case_file, tmp_path):
    assert "renewable share" in cli("compare", case_file, "--out", "out").stdout
    merger = ["--set", "retailer.WG2.owner=WG1", "--most-owners", "0"]
    assert "7 owners" in cli("power", case_file, "--out", "out", *merger).stdout
    comparison = json.loads((tmp_path / "out/compare.json").read_text())
    totals = {pattern["bids"]: pattern["total"] for pattern in comparison["patterns"]}
    assert totals["interval"] <= totals["lowest"] + 1e-6 < totals["highest"]
    assert json.loads((tmp_path / "out/power.json").read_text())["owners"][0]["retailers"] == ["WG1", "WG2"]
    assert "owns no retailer" in cli("power", case_file, "--owner", "nobody", status=2).stderr


def test_export_writes_each_model(cli, case_file, tmp_path):
    for model, has_blocks, has_dual in ("misdp", True, True), ("min-gap", False, True), ("undirected", False, False):
        cli("export", case_file, "--out", "day.cbf", "--model", model)
        assert ("PSDCON" in (tmp_path / "day.cbf").read_text()) == has_blocks
        assert ("dual:p_balance[18,17]" in (tmp_path / "day.names.csv").read_text()) == has_dual


def test_a_short_day_by_the_misdp_passes_the_audit(binary, cli, case_file, tmp_path):
    table = case_file.parent / "day.csv"
    rows = [row for row in table.read_text().splitlines() if not row.startswith("#")]
    table.write_text("\n".join([rows[0], *rows[17:19]]))
    case_file.write_text(case_file.read_text().replace("min_revenue = 50", "min_revenue = 1"))
    done = subprocess.run(
        [binary, "clear", case_file, "--method", "misdp", "--out", tmp_path / "out"], capture_output=True
    )
    if b"no SCIP" in done.stderr:
        pytest.skip("this build has no SCIP")
    result = json.loads((tmp_path / "out/result.json").read_text())
    assert (result["method"], result["status"], len(result["periods"])) == ("misdp", "optimal", 2)
    assert result["misdp"]["objective"] == pytest.approx(result["objective"]["total"], rel=1e-4)
    cli("verify", case_file, "out")


def test_the_case_study_draws_its_figures(root, binary, tmp_path):
    words = ["--out", tmp_path, "--program", binary, "--no-misdp", "--no-power"]
    subprocess.run([sys.executable, root / "scripts/paper/case_study.py", *words], check=True, capture_output=True)
    assert sorted(path.name for path in tmp_path.glob("*.png")) == [f"figure{k}.png" for k in range(3, 8)]
    assert "| base | 24 of 24 | 0 |" in (tmp_path / "case_study.md").read_text()
