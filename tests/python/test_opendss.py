import math
import pickle

import pytest

import feedermarket as fm

SCRIPT = """New Circuit.c basekv=12.47 bus1=s
New Line.a s.2 a.2 phases=1 r1=1 x1=2
New Load.a bus1=a.2 phases=1 kv=7.2 kw=100
Set VoltageBases=[12.47]
"""


@pytest.fixture
def valley():
    case = fm.example("unbalanced")
    case.taps = "fixed"
    case.v_max_pu = 1.08
    return case


def test_flow_takes_a_script_or_its_network(tmp_path, cli):
    script = tmp_path / "street.dss"
    script.write_text(SCRIPT)
    printed = cli("flow", script).stdout
    assert "4 terminals" in printed and "pu at bus a.2" in printed
    flow = fm.flow(fm.Network.read(script))
    assert str(flow).strip() == printed.strip()
    assert flow.phases.loc[("a", "2"), "v_pu"] == flow.buses.loc["a.2", "v_pu"] < 1


def test_tables_have_bus_and_phase(valley):
    result = fm.clear(valley, bids="lowest")
    noon = result.periods[12]
    ridge = result.phases.loc[(noon, "ridge")]
    assert list(ridge.index) == ["1", "2", "3"]
    assert ridge.loc["2", "dlmp"] == result.dlmp.loc[noon, "ridge.2"]
    assert result.whole_buses.loc[(noon, "ridge"), "dlmp"] == pytest.approx(ridge["dlmp"].mean())
    mill = result.phases.loc[(noon, "mill", "1")]
    assert mill["load_price"] != mill["dlmp"] == mill["generation_price"]
    assert result.gap == math.inf and result.objective["gap_if_global"] < 1e-3
    assert "no proven bound" in result._repr_html_()
    assert result.plot_retailer("Wind").has_data()
    with pytest.raises(fm.InputError, match="balanced feeder has no phases"):
        _ = fm.clear(fm.example(), bids="lowest").phases


def test_a_case_and_its_result_survive_copies_and_pickles(valley):
    result = fm.clear(valley, bids="lowest")
    for twin in valley.copy(), pickle.loads(pickle.dumps(valley)):
        assert fm.clear(twin, bids="lowest").dlmp.equals(result.dlmp)
    assert fm.audit(pickle.loads(pickle.dumps(result))).faults == []


def test_limits_may_be_edited_in_place_and_impedances_not(valley):
    lines = valley.network.lines
    lines.loc[lines["to"] == "orchard.2", "i_max_ka"] = 0.02
    assert "i_max_ka" in set(fm.clear(valley, bids="lowest", conditions=False).binding_limits["kind"])
    lines.loc[0, "r_pu"] = 0.01
    with pytest.raises(fm.InputError, match=r"those of the \.dss file"):
        fm.clear(valley)


def test_comparisons_market_power_and_studies_work(valley, tmp_path):
    valley.storage = []
    totals = fm.compare(valley).totals["total"]
    assert totals["interval"] <= totals["highest"]
    assert set(fm.power(valley, effort=0.05).owners.index) == {"Wind", "Roofs"}
    study = fm.study(fm.write_example(tmp_path / "case", "unbalanced"), out=tmp_path / "study", bids="lowest")
    assert study.days["gap_if_global"].lt(1e-3).all() and "No day has a proven bound" in study.summary()
