import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from femcrack import units
from femcrack.errors import InputError
from femcrack.growth.rate_table import RateTable
from femcrack.tables import read_table


def saved(folder, text):
    (folder / "t.csv").write_text(text, encoding="utf-8")
    return folder / "t.csv"


def profile(path):
    table = read_table(path)
    return (
        table.column("depth", dimension=units.LENGTH),
        table.column("stress", dimension=units.STRESS),
    )


SAME = [
    "depth (mm),stress (MPa)\n0.5,1200\n2,-30.25\n",
    "depth (mm);stress (MPa)\n0,5;1200\n2;-30,25",
    "sep=;\nDEPTH [MM];STRESS [MPA]\n0,5;1.200\n2;−30,25\n;\n",
    "depth_mm\tstress_MPa\n0,5\t1 200\n2\t-30,25\n",
    "depth_mm\t\tstress_MPa\n0.5\t\t1200\n2\t-30.25\n",
    "depth (mm)\tstress (MPa)\n0.5\t\t1200\n2\t\t-30.25\n",
    "  depth (mm)   stress (N/mm²)\n  0.5  1.2D+03\n  2   -30.25  # checked\n",
    "depth (mm) stress (MPa)\n0,5 1200\n2 -30,25\n",
    '"depth (mm)","stress (MPa)"\n"0.5","1,200"\n"2","-30.25"\n',
    '"depth (mm)","stress (MPa)"\n"0,5",1200\n2,"-30,25"\n',
    '"depth\n(mm)","stress\n(MPa)"\n0.5,1200\n2,-30.25\n',
    "Weld 7,\nThickness,6.5\n\ndepth,stress\nmm,MPa\n0.5,1200\n\n# remark\n2,-30.25\n",
    "2024-T3 plate, shot peened\ndepth / mm,stress in MPa\n0.5,1200\n2,-30.25\n",
    "# depth_mm stress_MPa\n0.5 1200\n2 -30.25\n",
    "# depth (mm),stress (MPa)\n0.5,1200\n2,-30.25\n",
    ",stress (MPa),note,depth (mm),\n,1200,peak,0.5,\n,-30.25,,2,\n",
    ",depth (µm),stress (GPa)\n0,500,1.2\n1,2000,-0.03025\n",
    "name depth_mm stress_MPa\nfirst 0.5 1200\nsecond 2 -30.25\n",
    "depth_mm  stress_MPa\n--------  ------\n0.5 1200\n2 -30.25\n",
]


@pytest.mark.parametrize("text", SAME)
def test_files_as_people_save_them(tmp_path, text):
    depth, stress = profile(saved(tmp_path, text))
    assert depth == pytest.approx([0.5e-3, 2e-3])
    assert stress == pytest.approx([1200e6, -30.25e6])


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("1,2\n3,\n5,6", "line 3.*empty"),
        ("1,2\n3\n5,6", "line 3.*empty"),
        ("1,2\n#N/A,4\n5,6", "line 3.*#N/A"),
        ("1,2\n3,nan\n5,6", "line 3.*not a number"),
        ("1,O.2\n3,4\n5,6", "line 2.*not a number"),
        ("1.5,2\n3,4,5\n5,6", "line 3.*3 values"),
        ("1,5,2,5\n3,5,4,5", "line 2.*4 values"),
        ("1,2\n3,4\nTotal,6", "line 4.*Total"),
        ("1,2\n3,1e999", "line 3.*too large"),
        ('1,"1,234"\n2,"2,345"', "line 2.*ambiguous"),
    ],
)
def test_a_fault_is_told_with_its_line(tmp_path, rows, message):
    with pytest.raises(InputError, match=message):
        profile(saved(tmp_path, "depth (mm),stress (MPa)\n" + rows))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("depth,stress (MPa)\n1,2", "no unit"),
        ("depth (MPa),stress (MPa)\n1,2", "not a unit of length"),
        ("depth (mm),depth (in),stress (MPa)\n1,2,3", "could each be"),
        ("depth error (mm),stress (MPa)\n1,2", "no column for depth"),
        ("depth (mm);stress (MPa)\n1;1.234", "line 2.*ambiguous"),
        ("depth (mm)\tstress (MPa)\n1\t2\n\t4\n5\t6", "line 3.*empty"),
        ("depth_mm stress_MPa\n1 2\n4\n5 6", "line 3.*1 values"),
        ("depth (mm),stress (MPa)\n", "no rows"),
    ],
)
def test_what_is_unclear_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        profile(saved(tmp_path, text))


def test_units_of_intensity_rate_and_temperature(tmp_path):
    text = "ΔK [ksi√in],da/dN (mm/cycle),T (°C),K_I_MPa_sqrt_mm\n1,2,20,1\n"
    table = read_table(saved(tmp_path, text))
    assert table.column("dK", dimension=units.INTENSITY) == pytest.approx([1.0988434e6])
    assert table.column("dadN", dimension=units.LENGTH) == pytest.approx([2e-3])
    assert table.column("T", dimension=units.TEMPERATURE) == pytest.approx([293.15])
    assert table.column("K", "KI", dimension=units.INTENSITY) == pytest.approx([1e6 * 1e-3**0.5])
    with pytest.raises(InputError, match="says mm/cycle, not m"):
        table.column("dadN", dimension=units.LENGTH, unit="m")


def test_lines_are_counted_through_a_long_file(tmp_path):
    rows = ["0.12345678901234567890,1.12345678901234567890"] * 60_000
    rows[55_000] = "0.5,oops"
    table = read_table(saved(tmp_path, "depth (m),stress (Pa)\n" + "\n".join(rows)))
    assert len(table.numbers(0)) == 60_000
    with pytest.raises(InputError, match="line 55002"):
        table.numbers(1)


def test_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Weld 7"], [], ["depth (mm)", "stress (MPa)"], [0.5, 1.234], [2, "-30,25"]):
        book.active.append(row)
    book.create_sheet("notes").append(["words only"])
    book.save(tmp_path / "t.xlsx")
    assert profile(tmp_path / "t.xlsx")[1] == pytest.approx([1.234e6, -30.25e6])
    book.active.append(["=A4*2", "=B4"])
    book.save(tmp_path / "t.xlsx")
    with pytest.raises(InputError, match="line 6"):
        profile(tmp_path / "t.xlsx")
    book.create_sheet("more").append([1, 2])
    book.save(tmp_path / "t.xlsx")
    with pytest.raises(InputError, match="several sheets"):
        profile(tmp_path / "t.xlsx")


@settings(max_examples=150, derandomize=True, deadline=None)
@given(
    st.lists(st.tuples(*[st.integers(-(10**7), 10**7)] * 2), min_size=1, max_size=5),
    st.sampled_from([(",", "."), (";", ","), (";", "."), ("\t", ","), ("\t", "."), (" ", ".")]),
    st.integers(0, 4),
)
def test_a_table_is_read_rightly_or_called_ambiguous(tmp_path_factory, rows, dialect, decimals):
    delimiter, mark = dialect
    values = np.array(rows) / 10**decimals
    lines = [delimiter.join(f"{v:.{decimals}f}".replace(".", mark) for v in row) for row in values]
    path = saved(tmp_path_factory.getbasetemp(), "\n".join([f"x{delimiter}y", *lines]))
    try:
        table = read_table(path)
        assert np.column_stack([table.column("x"), table.column("y")]) == pytest.approx(values)
    except InputError as error:
        assert decimals == 3 and "ambiguous" in str(error)


@pytest.mark.parametrize(
    "text",
    [
        "# Units: dadn (m),  delta_K (MPa m^0.5)\n    0.0   0.5\n1E-9\t\t3\t2\n1E-6\t\t20\t10\n",
        ",0,0.5\n1e-9,3,2\n1e-6,20,10\n",
        "da/dN (m/cycle);R = 0;R = 0,5\n1e-9;3;2\n1e-6;20;10\n",
    ],
)
def test_rate_tables(tmp_path, text):
    law = RateTable(file=saved(tmp_path, text), rate_unit="m", k_unit="MPa√m")
    rates = law.rate([3e6, 20e6, 20e6], [0, 0, 10e6])
    assert rates == pytest.approx([1e-9, 1e-6, 1e-6], abs=0, rel=1e-6)


@pytest.mark.parametrize(
    "comment", ["a (in)", "a_in,K_MPa_sqrt_m", "K (ksi sqrt in)", "a in inches"]
)
def test_a_comment_that_gives_a_column_another_unit_is_refused(tmp_path, comment):
    (tmp_path / "k.csv").write_text(f"a (mm),K (MPa sqrt m)\n1,1\n# {comment}\n2,2\n")
    with pytest.raises(InputError, match="line 3: this comment names"):
        read_table(tmp_path / "k.csv")
