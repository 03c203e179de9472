import pandas as pd
import pytest

import feedermarket as fm


@pytest.fixture
def case():
    return fm.example("storage")


def test_the_example_is_sound_and_its_money_adds_up(case):
    result = fm.clear(case)
    assert fm.verify(case, result) == []
    totals = result.flexible_totals
    assert list(totals.index) == ["Battery", "Heat pumps", "Depot"]
    assert totals.taken_mwh["Depot"] == pytest.approx(2.4)
    assert totals.supplied_mwh["Battery"] == pytest.approx(0.95**2 * totals.taken_mwh["Battery"])
    assert totals.receives.sum() == pytest.approx(
        result.settlement.storage_receives - result.settlement.flexible_loads_pay
    )


def test_parties_made_in_python_clear_as_those_of_the_file(case):
    expected = fm.clear(case).objective.total
    parked = case.flexible_loads[0].max_mw
    case.flexible_loads = [fm.FlexibleLoad("Depot", 22, max_mw=parked, energy_mwh=2.4)]
    battery = {"name": "Battery", "bus": 33, "capacity_mwh": 2, "charge_mw": 0.5, "cycle_cost": 2}
    table = pd.DataFrame([battery | {"charge_efficiency": 0.95, "discharge_efficiency": 0.95}])
    case.storage[:1] = fm.Storage.from_table(table)
    assert fm.clear(case).objective.total == expected


def test_a_limit_by_period_cuts_load_in_that_period(case):
    case.line_schedules = [fm.LineSchedule(1, 2, p_max_mw=[9] * 19 + [1] + [9] * 4)]
    with pytest.warns(fm.MarketWarning, match="19:00"):
        result = fm.clear(case)
    shed_mw = result.buses.shed_mw.groupby(level=0).sum()
    assert list(shed_mw > 1e-6) == [hour == 19 for hour in range(24)]


def test_a_bad_store_is_refused_by_name(case):
    case.storage[0].charge_efficiency = 95
    with pytest.raises(fm.InputError, match=r"give 0\.95.*Battery"):
        fm.clear(case)


def test_a_stores_plot_shows_its_energy_and_the_price(case):
    result = fm.clear(case)
    energy, price = result.plot_store("Battery").figure.axes
    assert energy.get_ylabel() == "Energy (MWh)"
    assert list(price.patches[0].get_data().values) == list(result.buses.dlmp.xs("33", level="bus"))


def test_export_refuses_a_store_by_name(cli):
    cli("example", "storage", "demo")
    assert "Battery" in cli("export", "demo/case.toml", "--out", "model.cbf", status=2).stderr
