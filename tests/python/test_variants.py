"""What is kept from one call to the next must never change an answer."""

import copy
import itertools
import pickle

import numpy as np
import pandas as pd
import pytest

import feedermarket as fm

FIXED = {"bids": "lowest", "conditions": False}


def saved(case, folder):
    case.write(folder / "case.json")
    return (folder / "case.json").read_text()


def set_cell(table, row, column, value):
    table.loc[row, column] = value


def swap_columns(network):
    network.lines.rename(columns={"r_pu": "x_pu", "x_pu": "r_pu"}, inplace=True)


def swap_ids(network):
    network.buses.rename(index={"17": "18", "18": "17"}, inplace=True)


def through_a_shared_array(network):
    network.buses["load_p_mw"].array[5] = 0.5


@pytest.mark.parametrize(
    "edit",
    [
        lambda network: set_cell(network.lines, 3, "r_pu", np.nextafter(network.lines.loc[3, "r_pu"], 1)),
        lambda network: set_cell(network.lines, 20, "from", "2"),
        lambda network: set_cell(network.lines, 31, "tap_changer_at_to", True),
        lambda network: set_cell(network.buses, "7", "name", "Mill"),
        lambda network: network.warnings.append("new"),
        swap_columns,
        swap_ids,
        through_a_shared_array,
    ],
)
def test_an_edit_in_place_reaches_the_engine(edit, tmp_path):
    case = fm.example()
    before = saved(case, tmp_path)
    assert case.network._to_plain() == fm.example().network._to_plain()
    edit(case.network)
    after = saved(case, tmp_path)
    converted_afresh = case._to_plain() | {"network": fm.Network._to_plain.__wrapped__(case.network)}
    fm._core.write_case(converted_afresh, tmp_path / "afresh.json")
    assert before != after == (tmp_path / "afresh.json").read_text()


def test_a_result_is_whole_whatever_was_read_or_changed(tmp_path):
    case = fm.example()
    result, expected = fm.clear(case, **FIXED), fm.clear(case, **FIXED).dlmp
    case.retailers[0].availability[:] = 0
    result.periods.name = "changed"
    mine = result.dlmp
    mine.iloc[:] = 0
    for same in result, pickle.loads(pickle.dumps(result)), copy.deepcopy(result):
        pd.testing.assert_frame_equal(same.dlmp, expected)
        assert same.periods.name == "time"
        assert fm.verify(fm.example(), same) == fm.audit(same).faults == []


def test_an_array_is_read_by_its_type_and_stride():
    case = fm.example()
    price = np.arange(48.0)[::2] + 20
    totals = set()
    for same in price.tolist(), np.repeat(price, 2)[::2], price.astype(int), price.astype(">f8"):
        case.substation.price = same
        totals.add(fm.clear(case, **FIXED).total)
    assert len(totals) == 1


def capacities(case, values):
    for capacity_mw in values:
        case.retailers[0].capacity_mw = capacity_mw
        yield case


def test_variants_of_one_case_clear_as_each_does_alone():
    values = np.linspace(0.1, 1, 20)
    alone = [fm.clear(case).total for case in capacities(fm.example(), values)]
    assert len(set(alone)) == len(values)
    assert [result.total for result in fm.clear_many(capacities(fm.example(), values), threads=2)] == alone


@pytest.mark.parametrize("bad", [-1, "much"])
def test_a_bad_variant_raises_in_its_turn(bad):
    results = fm.clear_many(capacities(fm.example(), [0.2, 0.3, bad, 0.4]), **FIXED)
    assert next(results).total > next(results).total
    with pytest.raises(fm.InputError, match="capacity_mw"):
        next(results)
    assert list(results) == []


def test_variants_are_taken_only_as_far_as_they_are_wanted():
    counter = itertools.count(1)
    results = fm.clear_many(capacities(fm.example(), (k / 100 for k in counter)), threads=1, **FIXED)
    next(results)
    results.close()
    assert next(counter) < 10
