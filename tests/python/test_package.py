import _thread
import dataclasses
import json
import pickle
import re
import sys
import threading

import numpy as np
import pandas as pd
import pytest

import feedermarket as fm


@pytest.fixture(scope="module")
def result():
    return fm.clear(fm.example())


def two_buses():
    buses = pd.DataFrame({"bus": [1, 2], "kv": 10.0, "substation": [True, False], "p_mw": [0, 2.0]})
    return fm.Network.from_tables(buses, pd.DataFrame({"from": [1], "to": [2], "r_ohm": [0.0], "x_ohm": [0.0]}))


def without_run(folder):
    return json.loads((folder / "result.json").read_text()) | {"run": None}


def test_python_gives_the_command_lines_numbers(cli, case_file, tmp_path):
    done = cli("clear", case_file, "--set", "retailer.VG1.min_revenue=70", "--out", "cli")
    result = fm.clear(fm.load_case(case_file, overrides={"retailer.VG1.min_revenue": 70}))
    result.write(tmp_path / "python")
    assert without_run(tmp_path / "python") == without_run(tmp_path / "cli")
    assert done.stdout.startswith(result.summary())
    assert fm.verify(case_file, result) == fm.verify(case_file, tmp_path / "python") == []


def test_compare_and_power_give_the_command_lines_numbers(cli, case_file, tmp_path):
    cli("compare", case_file, "--out", "cli")
    comparison = pickle.loads(pickle.dumps(fm.compare(case_file)))
    comparison.write(tmp_path / "python")
    assert (tmp_path / "python/compare.json").read_text() == (tmp_path / "cli/compare.json").read_text()
    assert comparison.totals.loc["highest", "total"] > comparison.totals.loc["lowest", "total"]
    assert (len(comparison.prices), len(comparison.retailers)) == (3 * 24, 3 * 8)
    assert len(comparison.plot_prices().patches) == 4

    # With 1 MW from outside for a load of 2 MW, A is pivotal.
    sellers = [fm.Retailer("A", 2, 3, bid_min=10), fm.Retailer("B", 2, 0.5, bid_min=5)]
    power = fm.power(fm.Case(two_buses(), fm.Substation([40], import_max_mw=1, export_max_mw=0), sellers), owners=["A"])
    assert power.concentration["hhi_sold"].item() == pytest.approx(75**2 + 25**2)
    assert power.residual_supply.loc["00:00", "pivotal"].to_dict() == {"A": True, "B": False}
    assert power.gains["gain"].max() > 0
    assert "A" in repr(power)


def test_tables_are_indexed_by_time_and_bus(result):
    noon = pd.Timestamp("2025-06-18 12:00")
    assert result.dlmp.shape == (24, 33)
    assert result.buses.loc[(noon, "18"), "dlmp"] == result.dlmp.loc[noon, "18"]
    parts = result.buses[["dlmp_energy", "dlmp_loss", "dlmp_congestion", "dlmp_voltage"]].sum(axis=1)
    assert parts.to_numpy() == pytest.approx(result.buses["dlmp"].to_numpy(), abs=1e-4)
    assert result.lines.loc[(noon, "1", "2"), "p_mw"] == pytest.approx(result.substation.loc[noon, "p_mw"])
    earned = (result.dispatch["WG1"] * result.dlmp["18"]).sum()
    assert earned == pytest.approx(result.retailers.loc["WG1", "revenue"])
    assert set(result.binding_limits["time"]) <= set(result.periods)
    assert len(result.capacitors) == 3 * 24


def test_a_case_built_in_code_is_joined_by_time():
    times = pd.date_range("2025-10-26 01:00", periods=3, freq="h", tz="Europe/Berlin")
    offers = pd.DataFrame({"name": ["A"], "bus": [2.0], "capacity_mw": 4, "bid_min": 10, "kind": "wind"})
    wind = pd.DataFrame({"A": [0.25, 1, 0]}, index=times.tz_convert("UTC")).iloc[::-1]
    price = pd.Series([30, 40, 50], index=times)
    case = fm.Case(
        two_buses(), fm.Substation(price, export_max_mw=0), fm.Retailer.from_table(offers, availability=wind)
    )
    result = fm.clear(case)
    assert result.dlmp["2"].to_numpy() == pytest.approx([30, 10, 50], abs=1e-5)
    assert (result.periods == times).all()
    assert fm.verify(case, result) == []

    case.retailer("A").availability = wind["A"].iloc[1:]
    with pytest.raises(fm.InputError, match=r"A: availability has no value for 2025-10-26T02:00\+01:00"):
        fm.clear(case)
    case.substation.price = price.iloc[[0, 2]].reindex([*times[:2], times[2] + pd.Timedelta(hours=1)], fill_value=1)
    case.retailers = []
    with pytest.raises(fm.InputError, match="does not follow"):
        fm.clear(case)


def test_a_changed_case_clears_differently(result):
    case = fm.example()
    changed = case.copy()
    changed.retailer("WG1").admission = "never"
    changed.network.buses.loc["18", "load_p_mw"] += 0.1
    other = fm.clear(changed, bids="lowest")
    assert other.retailers.loc["WG1", "reason"] == "never"
    assert {fault.check for fault in fm.verify(case, other)} >= {"inputs", "physics", "conditions"}
    again = fm.clear(case, bids=result.bids.sample(frac=1, random_state=1))
    assert again.total == pytest.approx(result.total)


def test_errors_are_typed_and_say_what_the_command_line_says(cli, case_file):
    for key, value, error, status in (
        ("retailer.WG1.bus", 99, fm.InputError, 2),
        ("load.scale", 50, fm.InfeasibleError, 3),
    ):
        with pytest.raises(error) as raised:
            fm.clear(fm.load_case(case_file, overrides={key: value}))
        told = cli("clear", case_file, "--set", f"{key}={value}", status=status).stderr
        assert told == "".join(f"error: {line}\n" for line in str(raised.value).splitlines())


@pytest.mark.parametrize(
    ("change", "says"),
    [
        ({"admission": "sometimes"}, "admission: 'sometimes' is not one of auto, always, never"),
        ({"capacity_mw": "big"}, "capacity_mw: 'big' is not a number"),
        ({"bid_min": [1, 2]}, "2 values"),
        ({"bid_min": np.ones((24, 2))}, "has the shape"),
        ({"bid_min": np.nan}, "bid_min"),
        ({"availability": None}, "needs an availability"),
    ],
)
def test_bad_values_are_input_errors(change, says):
    case = fm.example()
    case.retailers[0] = dataclasses.replace(case.retailers[0], **change)
    with pytest.raises(fm.InputError, match=says):
        fm.clear(case)


def test_misspelt_names_are_never_ignored():
    case = fm.example()
    with pytest.raises(AttributeError):
        case.retailers[0].min_revnue = 1
    case.network.lines["s_max_mw"] = 1
    with pytest.raises(fm.InputError, match="did you mean"):
        fm.clear(case)


def test_a_pandapower_net_needs_no_pandapower():
    line = {"from_bus": 3, "to_bus": 7, "length_km": 2.0, "r_ohm_per_km": 0.5, "x_ohm_per_km": 0.0}
    net = {
        "bus": pd.DataFrame({"name": [None, "Mill"], "vn_kv": 10.0, "in_service": True}, index=[3, 7]),
        "ext_grid": pd.DataFrame([{"bus": 3, "vm_pu": 1.0, "in_service": True}]),
        "load": pd.DataFrame([{"bus": 7, "p_mw": 9.0, "q_mvar": 0.0, "scaling": 1.0, "in_service": True}]),
        "line": pd.DataFrame([line | {"c_nf_per_km": 0.0, "max_i_ka": np.nan, "parallel": 1, "in_service": True}]),
        "f_hz": 50.0,
        "sn_mva": 1,
        "_ppc": object(),
    }
    flow = fm.flow(fm.Network.from_pandapower(net))
    assert flow.buses.loc["7"].tolist() == ["Mill", pytest.approx(0.9)]
    assert flow.loss_mw == pytest.approx(1)
    assert "pandapower" not in sys.modules


def test_cases_and_results_pickle(result):
    assert fm.clear(pickle.loads(pickle.dumps(fm.example()))).total == result.total
    pd.testing.assert_frame_equal(pickle.loads(pickle.dumps(result)).buses, result.buses)


def hard_case():
    """Its conditions bind, so the search has work to do."""
    case = fm.example()
    case.retailer("VG1").min_revenue = 100
    case.retailer("VG3").min_revenue = 80
    return case


def test_the_search_reports_and_can_be_stopped():
    seen = []
    stopped = fm.clear(hard_case(), gap=0, on_progress=lambda state: seen.append(state) or False)
    assert seen
    assert 0 <= seen[0].work_done <= 1
    assert fm.verify(hard_case(), stopped) == []
    with pytest.raises(ZeroDivisionError):
        fm.clear(hard_case(), gap=0, on_progress=lambda _: 1 / 0)


def test_other_threads_run_meanwhile_and_ctrl_c_raises():
    # The switch interval is so long that the other thread runs only if the engine lets go of the GIL.
    case, options = hard_case()._to_plain(), {"gap": 0.0}
    started, usual = threading.Event(), sys.getswitchinterval()
    presser = threading.Thread(target=lambda: started.wait() and _thread.interrupt_main())
    presser.start()
    sys.setswitchinterval(1000)
    try:
        with pytest.raises(KeyboardInterrupt):
            started.set()
            fm._core.clear(case, options, None)
    finally:
        sys.setswitchinterval(usual)
        presser.join()


def test_plots_and_the_notebook_display(result):
    prices = result.plot_prices()
    assert prices.get_ylabel() == "Price (USD/MWh)"
    assert prices.patches[0].get_data().values == pytest.approx(result.dlmp.max(axis=1).to_numpy())
    for ax in result.plot_dispatch(), result.plot_price_parts(18), result.plot_retailer("VG1"), result.plot_voltages():
        assert ax.patches
        assert ax.get_legend()
    case = fm.Case(two_buses(), fm.Substation([40]), [fm.Retailer("<b>", 2, 1, bid_min=10)], name="<script>")
    shown = fm.clear(case)._repr_html_()
    assert "&lt;script&gt;" in shown
    assert "<script>" not in shown


def test_no_member_of_a_public_struct_is_lost_on_the_way_to_json_or_python(root):
    folder = root / "include/feedermarket"
    headers = re.sub(r"//.*", "", "".join(path.read_text() for path in folder.glob("*.hpp")))
    records = {}
    for record, names in re.findall(r"FIELDS\((\w+),(.*?)\)", (folder / "detail/fields.hpp").read_text(), re.DOTALL):
        records.setdefault(record, set()).update(re.findall(r"\w+", names))
    assert len(records) > 30
    for record, fields in records.items():
        body = re.search(rf"^struct {record} {{(.*?)^}};", headers, re.DOTALL | re.MULTILINE)[1]
        members = set(re.findall(r"^  \w[^=\n]*? (\w+)(?: = .*|{.*})?;", body, re.MULTILINE))
        members -= {"on_progress", "cleared_case", "circuit"}  # A callback, a file of its own, and a capsule.
        assert fields == members, record
