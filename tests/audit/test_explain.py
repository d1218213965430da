"""`explain`, from result tables that are written here without a whole run."""

from helpers.measured import ANODES, REPAIRS, WALLS, core, read
from wharfcast import api
from wharfcast.audit.explain import explain
from wharfcast.project.tables import SCHEMAS, write_table


def test_it_tells_measurements_and_a_deck_that_was_surveyed_only_after_its_repair(tmp_path):
    inputs, settings = read(
        tmp_path,
        repairs=REPAIRS + "A,2015,,,section_repair\n",
        walls=WALLS + "A,2025,1,pile,12,8.5,7.5,2001\nA,2025,2,pile,12,11.9,7.5,2001\n",
        anodes=ANODES + "A,2025,1,2001,118,22,-950\n",
        cores=core(8, 4, facility="A"),
    )
    (tmp_path / "results").mkdir()
    for name, table in api.assess_decks(inputs, settings).items():
        if name in SCHEMAS:
            write_table(name, table, tmp_path / f"results/{name}.csv")
    text = "\n".join(explain(tmp_path, "A", 2025, 10, "en"))
    assert "slabs: model" in text
    assert "rate at least" in text
    assert "8.5 mm of 12; 0.1496 mm a year unprotected; required 7.5 mm, reached 2036" in text
    assert "reached after 2075" in text
    assert "22 kg of 118; 4.00 kg a year; spent 2030; potential -950 mV" in text
    assert "under three usable depths" in text
    assert "data/measurements/cores.csv, row 2" in text
