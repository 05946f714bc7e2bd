import zipfile

import openpyxl
import pytest
import xlsxwriter

import colgen
from colgen import Door, InputError
from tests.tables.conftest import lanes

WIDTH = {("A", "X"): 1250.5, ("A", "Y"): 2, ("B", "Y"): 30}
PLAIN = "from,to,qty\nA,X,1250.5\nA,Y,2\nB,Y,30\n"
DOORS = "door,side,position\nS1,in,0\nS2,in,2\nK1,out,1\nK2,out,5\n"


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        PLAIN.replace(",", "\t").encode("utf-16"),
        PLAIN.encode("utf-16-le"),
        PLAIN.replace("\n", "\r"),
        "sep=|\n" + PLAIN.replace(",", "|"),
        ' "FROM" , "To" ,QTY (kg),,\n "A" , X , "1,250.50" ,,\n\n,,\na,Y,2\nB, y,30\n',
        "Monday, week 3, early\n\nOrigin;Destination;Pallets\n"
        "A;X;1.250,5\nA;Y;2\nB;Y;30\nTotal;;1.282,5\n",
        "Çıkış;Varış;Koli adedi\nA;X;1 250,5\nA;Y;2\nB;Y;30\nGENEL TOPLAM;;1282,5\n",
        "Çıkış kamyonu;Giriş kamyonu;MİKTAR\nX;A;1250,5\nY;A;2\nY;B;30\n",
        "toLocation,note,fromLocation,quantity\nX,,A,1000\nY,,A,2\nY,,B,30\nX,,A,250.5\n",
        PLAIN + "from,to,qty\n,,1282.5\nPrinted on 2 March\n",
        "from,to,qty\nA,X,1250.5\nA,Y,2\nA Total,,1252.5\nB,Y,30\nB,Total,30\nTotal,Total,1282.5\n",
        "Route,Volume\nA -> X,1250.5\nA->Y,2\nB -> Y,30\nTotal,1282.5\n",
        ",X,Y\nA,1250.5,2\nB,,30\n",
        ",X,Y,Notes\nA,1250.5,2,late\nB,,30,\n---\n",
        "from,to,qty\n,,kg\nA,X,1250.5\nＡ,Y,2\nB,Y.,30\n",
        "Freight for Monday\nFrom \\ To;X;Y;Toplam\n"
        "A;1250,5;2;1252,5\nB;-;30;30\nToplam;1250,5;32;\n",
        "To/From,A,B\nX,1250.5,0\nY,2,30\n",
        ",Inbound trucks,\n,A,B\nX,1250.5,0\nY,2,30\n",
        {
            "Sheet": [
                [],
                [None, "Plan"],
                [None, None, "X", "Y"],
                [None, "A", 1250.5, 2],
                [None, "B", None, 30],
            ]
        },
        {
            "Help": [["Fill it in"]],
            "Data": [
                ["From", "To", "Units"],
                *[(*k, v) for k, v in WIDTH.items()],
                ["Total", None, "=SUM(C2:C4)"],
            ],
        },
    ],
    ids=range(21),
)
def test_the_form_does_not_change_the_flows(read, content):
    assert lanes(read(content)) == WIDTH


@pytest.mark.parametrize(
    ("content", "message", "options", "expected"),
    [
        (
            "from;to;qty\nA;X;1.250\n",
            "line 2: '1.250' could be 1.25 or 1250.*decimal=",
            {"decimal": ","},
            1250,
        ),
        ("from\tto\tqty\nA\tX\t1,250\n", "decimal=", {"decimal": ","}, 1.25),
        (
            "from,to,kg,pallets\nA,X,900,2\n",
            "'kg', 'pallets'.*quantity_column=",
            {"quantity_column": "KG"},
            900,
        ),
        ("from,to,driver\nA,X,7\n", "count_rows=True", {"count_rows": True}, 1),
        ("a,b,qty\nA,X,7\n", "from_column=", {"from_column": "a", "to_column": "b"}, 7),
        (
            "from,to,qty,by\nA,X,7,Михаил\n".encode("cp1251"),
            "line 2.*encoding=",
            {"encoding": "cp1251"},
            7,
        ),
        (
            {name: [["from", "to", "qty"], ["A", "X", n]] for n, name in enumerate("PQ")},
            "sheet=",
            {"sheet": "q"},
            1,
        ),
    ],
    ids=range(7),
)
def test_an_ambiguous_file_names_the_option_that_settles_it(
    read, content, message, options, expected
):
    with pytest.raises(InputError, match=message):
        read(content)
    assert lanes(read(content, **options)) == {("A", "X"): expected}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (PLAIN + "B,X,13,45\n", "line 5: it has more cells than the header"),
        (PLAIN + "B,X,\n", "line 5: quantity: it is empty"),
        (PLAIN + "B,X,-3\n", "line 5: quantity: must not be negative"),
        (PLAIN + "B,X,NaN\n", "line 5: quantity: expected a number"),
        (PLAIN + 'B,X,"4,5"\n', "decimal mark"),
        (PLAIN + ",X,3\n", "line 5: .* lacks one end"),
        (PLAIN + "B", "line 5: .* lacks one end"),
        (PLAIN + 'B,"X', "line 5: a quoted cell is broken"),
        (PLAIN + "Total,,1400\n", "line 5: the total is 1400, but the rows add up to 1282.5"),
        ("from,to,qty\n", "no rows under the header"),
        ("lane,qty\nA-X,1\nB-Y,1\nA-B-X,2\n", "line 4: .*lacks both ends"),
        ("A,X,1\nB,Y,2\n", "expected a header"),
        ("1,2\n3,4\n", "expected a header"),
        ("a,b,c\n101,201,5\n102,202,6\n", "cannot tell which .*from_column="),
        (",X,Y\nA,1,2\nA,3,4\n", "line 3: the matrix's row label 'A' is repeated"),
        ("from,to,qty\n缚磋唤坊,X,1\n".encode("gbk"), "line 2: .*encoding="),
        (",X,x\nA,1,2\n", "column label 'x' is repeated"),
        (",X,Y,Total\nA,1,2,4\n", "line 2: column 4: a total of 4 is not the sum, 3"),
        (",X,Y\nA,1,2\n,5,5\n", "line 3: column 2: it has no label"),
        (",FROM X,FROM Y\nFROM A,1,2\n", "same side"),
        ({"S": [[None, "X", "Y"], ["A", 1, 2], ["B", 3, "=1+1"]]}, "row 3: .*formula has no saved"),
        (b"PK\x03\x04 cut off", "not a whole XLSX workbook"),
        (DOORS, "this is a table of doors"),
        ("from,to,qty\n" + "".join(f"{n},X,1\n" for n in range(5001)), "5,001 inbound trucks"),
    ],
    ids=range(24),
)
def test_a_bad_table_is_refused_with_its_place(read, content, message):
    with pytest.raises(InputError, match=f"flows.*{message}"):
        read(content)


def test_a_truck_may_be_called_total(read):
    assert lanes(read(PLAIN + "TOTAL,X,7\n")) == WIDTH | {("TOTAL", "X"): 7}


def test_transposing(read):
    assert lanes(read(",A,B\nX,1250.5,\nY,2,30\n", transpose=True)) == WIDTH


def test_a_number_shown_with_zeros_keeps_them(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["from", "to", "qty"])
    book.active.append([7, 12, 3])
    book.active["A2"].number_format = "000"
    book.save(tmp_path / "flows.xlsx")
    assert lanes(colgen.read(tmp_path / "flows.xlsx", doors=(1, 1))) == {("007", "12"): 3}


def test_shared_strings_and_saved_formulas_as_excel_writes_them(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "flows.xlsx") as book:
        sheet, bold = book.add_worksheet(), book.add_format({"bold": True})
        sheet.write_row("B2", ["From", "To", "Day", "Qty"])
        sheet.write_rich_string("B3", "A", bold, "1")
        sheet.write("C3", "X")
        sheet.write("D3", 46000, book.add_format({"num_format": "yyyy-mm-dd"}))
        sheet.write_formula("E3", "=2*3", value=6)
        book.add_worksheet("Old").write("A1", "hidden")
        book.get_worksheet_by_name("Old").hide()
    assert lanes(colgen.read(tmp_path / "flows.xlsx", doors=(1, 1))) == {("A1", "X"): 6}
    with pytest.raises(InputError, match="row 3: quantity: expected a number, found '2025-12-09"):
        colgen.read(tmp_path / "flows.xlsx", doors=(1, 1), quantity_column="Day")


def test_every_column_of_a_door_table(read):
    instance = read(
        PLAIN,
        doors="Kapılar\nKapı;Taraf;Kapasite;X;Y;Kapalı;Sabit ekip;En fazla kamyon;Süreler\n"
        "G1;Boşaltma;1.500,5;0;0;hayır;2;3;7 4,9\n"
        "G2;giriş;;4;0;;;;\nC1;Yükleme;;1;2,5;;;;\nC2;çıkış;;;;EVET;;;\n",
        crossing=1,
        pace=2,
    )
    assert instance.inbound.doors[0] == Door(
        "G1", capacity=1500.5, max_trucks=3, rates=[7, 4.9], workers=2, x=0, y=0
    )
    assert instance.outbound.doors[1].closed
    assert instance.transfer[:, 0].tolist() == [1 + 2 * 3.5, 1 + 2 * 5.5]


def test_rates_in_columns_of_their_own(read):
    instance = read(PLAIN, doors="name,type,rate 1,rate 2\nS,strip,7,5\nK,stack,9,\n")
    assert (instance.inbound.doors[0].rates, instance.outbound.doors[0].rates) == ((7, 5), (9,))


@pytest.mark.parametrize(
    "distances",
    [
        "from,to,metres\nS1,K1,1\nS1,K2,5\nS2,K1,2\nS2,K2,3\n",
        "Door A,Door B,Distance\nk1,s1,1\nK2,S1,5\nS2,K1,2\nK1,S2,99\nK2,S2,3\nS1,S2,7\n",
        ",K2,K1\nS1,5,1\nS2,3,2\n",
        "Distance,S1,S2\nK1,1,2\nK2,5,3\n",
        ",S1,S2,K1,K2\nS1,0,,,\nS2,2,0,,\nK1,1,2,0,\nK2,5,3,4,0\n",
    ],
)
def test_distance_tables(read, distances):
    assert read(PLAIN, doors=DOORS, distances=distances).transfer.tolist() == [[1, 5], [2, 3]]


@pytest.mark.parametrize(
    "allowed",
    [
        "truck,door\nA,S2\nY,K1\nY,K2\n",
        "Truck,Allowed doors\na,s2\nY,K1; K2\nB,\n",
        "Side,Truck,Doors\ninbound,A,S2\noutbound,Y,K1,K2\n",
        ",S1,S2,K1,K2\nA,,x,,\nY,no,no,yes,yes\n",
    ],
)
def test_allowed_doors(read, allowed):
    instance = read(PLAIN, doors=DOORS, allowed=allowed)
    trucks = instance.inbound.trucks + instance.outbound.trucks
    assert [truck.doors for truck in trucks] == [("S2",), None, None, ("K1", "K2")]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"doors": None}, "flows need doors"),
        ({"doors": DOORS + "S1,in,3\n"}, "doors.csv: line 6: the inbound door 'S1' is repeated"),
        ({"doors": DOORS + "S3,left,3\n"}, "line 6: side: expected inbound or outbound"),
        ({"doors": DOORS + "S3,in,\n"}, "doors.csv: door 'S3' lacks its position"),
        ({"doors": "door,side,closed\nS,in,maybe\nK,out,\n"}, "line 2: closed: expected yes or no"),
        ({"doors": 'door,side,rates\nS,in,"7,5"\nK,out,\n'}, "one number or two"),
        ({"distances": ",K1\nS1,1\nS2,1\n"}, "distances.csv: .* outbound door 'K2'"),
        ({"distances": ",K1,K2\nS1,1,\nS2,1,1\n"}, "no distance between 'S1' and 'K2'"),
        ({"distances": "from,to,m\nS1,K1,1\nS1,K1,2\n"}, "line 3: .* has two distances"),
        ({"allowed": "truck,door\nA,K1\n"}, "has no door 'K1'"),
        ({"capacity": 5, "slack": 5}, "cannot go with slack="),
        ({"doors": (10**9, 1)}, "must be at most 1000"),
    ],
)
def test_a_bad_companion_is_named(read, options, message):
    with pytest.raises(InputError, match=message):
        read(PLAIN, **{"doors": DOORS} | options)


def test_one_workbook_holds_everything(read):
    sheets = {
        "Day": [["From", "To", "Qty"], ["A", "X", 3]],
        "Sheet2": [["Door", "Side"], [1, "inbound"], [2, "inbound"], [1, "outbound"]],
        "Sheet3": [["From", "To", "Distance"], [1, 1, 4], [2, 1, 6]],
        "Sheet4": [["Truck", "Doors"], ["A", 2]],
        "Settings": [["Pace", 0.5], ["Unload rates", "7; 5"], ["Time unit", "min"], ["Workers", 9]],
    }
    instance = read(sheets, doors=None, workers=3)
    assert (instance.time_unit, instance.workers) == ("min", 3)
    assert colgen.solve(instance).objective == 3 * 5 + 3 * 6 * 0.5


def test_the_template_solves_as_it_is_and_overwrites_nothing(cli, tmp_path):
    file = tmp_path / "dock.xlsx"
    assert cli("template", file)[0] == 0
    assert colgen.solve(colgen.read(file)).objective == 9977
    assert cli("template", "-o", file)[0] == 2


def test_files_past_the_limits_are_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(2**31)
    with pytest.raises(InputError, match="over 128 MB"):
        colgen.read(tmp_path / "huge.csv")

    with zipfile.ZipFile(tmp_path / "swollen.xlsx", "w") as archive:
        archive.writestr("xl/sharedStrings.xml", "")
        archive.infolist()[0].file_size = 2**30
    with pytest.raises(InputError, match="unpacked, the workbook is over 256 MB"):
        colgen.read(tmp_path / "swollen.xlsx")
