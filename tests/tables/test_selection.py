"""`where` and `average_over`."""

import datetime
import json

import pytest

from colgen import InputError

EXPORT = (
    "Date,Hub,From,To,Qty\n"
    "2026-03-02 08:00,North,A,X,1\n2026-03-02 14:30,South,A,X,2\n"
    "2026-03-03 08:00,North,A,X,4\n2026-03-13 09:00,7,A,X,8\nTotal,,,,15\n"
)


@pytest.mark.parametrize(
    ("where", "freight"),
    [
        ("hub=north", 5),
        (["Hub=North", "HUB=South"], 7),
        (["Hub=North", "Date=2026-03-03"], 4),
        ({"Hub": 7.0}, 8),
        ({"Date": [datetime.date(2026, 3, 2), "13.3.26"]}, 11),
        ("Date=2026-03-02 14:30", 2),
        *((f"Date={day}", 3) for day in ("2.3.2026", "3/2/2026", "2 March 2026", "Mar 2, 2026")),
        *((f"Date={day}", 3) for day in ("20260302", "2026/3/2", "02-Mar-26", "2 Mart 2026")),
    ],
)
def test_where_keeps_those_rows(read, where, freight):
    assert read(EXPORT, where=where).flows.sum() == freight


def test_a_date_matches_every_spelling_in_the_column(read):
    flows = (
        "Day,From,To,Qty\n3/2/2026 0:00,A,X,1\n03/02/2026,A,X,2\n2/3/2026,A,X,4\n3/13/2026,A,X,8\n"
    )
    assert read(flows, where="Day=2026-03-02").flows.sum() == 3
    assert read(flows, where="Day=2/3/2026").flows.sum() == 4
    assert read(flows, average_over="Day").flows.sum() == 5
    serials = "Day,From,To,Qty\n46083,A,X,1\n46083.5,A,X,2\n46084,A,X,4\n"
    assert read(serials, where="Day=2026-03-02").flows.sum() == 3
    assert read(serials, average_over="Day").flows.sum() == 3.5


@pytest.mark.parametrize(
    ("when", "freight"), [("2 Mar 2026", 15), ("2026-03-02 18:00", 7), ("2026-03-02T00:00", 8)]
)
def test_a_time_matches_every_spelling_in_the_column(read, when, freight):
    stamps = ("2026-03-02 6:00 PM", "2026-03-02T18:00:00Z", "2026-03-02 18:00-05:00", "2026-03-02")
    rows = "".join(f"{stamp},A,X,{2**n}\n" for n, stamp in enumerate(stamps))
    assert read(f"Day,From,To,Qty\n{rows}", where=f"Day={when}").flows.sum() == freight


@pytest.mark.parametrize(
    ("flows", "options", "message"),
    [
        (EXPORT, {"where": "Hub=West"}, "no row has 'West'; there are 'North', 'South'"),
        (EXPORT, {"where": "Depot=1"}, "no column is called 'Depot'; there are 'Date', 'Hub'"),
        (EXPORT, {"where": "North"}, "expected COLUMN=VALUE"),
        (EXPORT + "2026-02-03,,A,X,0\n", {"where": "Date=3/2/2026"}, "could be .* or"),
        (EXPORT + ",,A,X,0\n", {"average_over": "Date"}, "line 7: average_over: 'Date' is empty"),
        (",X,Y\nA,1,2\n", {"average_over": "X"}, "average_over= is for a list"),
    ],
    ids=range(6),
)
def test_a_doubtful_selection_is_refused(read, flows, options, message):
    with pytest.raises(InputError, match=message):
        read(flows, **options)


def test_an_average_is_over_the_days_that_are_kept(read, said):
    assert read(EXPORT, average_over="date").flows.sum() == 5
    assert read(EXPORT, average_over="Date", where="Hub=North").flows.sum() == 2.5
    assert "averaged over 3 days of 'Date'" in said()
    assert "Warning" not in said()


@pytest.mark.parametrize(
    ("flows", "where", "warning"),
    [
        (EXPORT, None, "3 days in 'Date' were added up"),
        (EXPORT, "Hub=North", "2 days in 'Date' were added up"),
        ("Day,From,To,Qty\nMon,A,X,1\nTue,A,X,1\n", None, "2 days in 'Day' were added up"),
        (EXPORT, ["Hub=South", "Hub=Nort"], "no row has 'Nort'"),
        (EXPORT + ",,B,X,3\n", "Date=2026-03-02", "left out line 7, with nothing under 'Date'"),
    ],
    ids=range(5),
)
def test_a_selection_that_may_be_wrong_gets_a_warning(read, said, flows, where, warning):
    read(flows, where=where)
    assert warning in said()


def test_the_options_on_the_command_line(cli, tmp_path):
    (tmp_path / "export.csv").write_text(EXPORT + "2026-03-02,North,,X,9\n")
    options = "--where Hub=North --where Hub=South --average-over Date --skip-incomplete"
    out = cli("convert", tmp_path / "export.csv", "--doors", "1x1", *options.split())[1]
    assert json.loads(out)["flows"] == [[3.5]]
