import pytest

import feedermarket as fm

SCRIPT = """New Circuit.c basekv=12.47 bus1=s
New Line.a s.2 a.2 phases=1 r1=1 x1=2
New Load.a bus1=a.2 phases=1 kv=7.2 kw=100
Set VoltageBases=[12.47]
"""


def test_flow_takes_a_script_and_the_tables_refuse_it(tmp_path, cli):
    script = tmp_path / "street.dss"
    script.write_text(SCRIPT)
    printed = cli("flow", script).stdout
    assert "pu at bus a.2" in printed
    assert str(fm.flow(script)).strip() == printed.strip()
    with pytest.raises(fm.InputError, match="give its path to flow"):
        fm.Network.read(script)
