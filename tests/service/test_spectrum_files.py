"""Spectrum files as people have them. Each expected cycle is worked out by hand from the text."""

import numpy as np
import pytest

from femcrack.errors import InputError
from femcrack.service.column_quantity import TORQUE
from femcrack.service.spectrum_file import read_channels, read_spectrum
from femcrack.units import ANGULAR_SPEED, FORCE, MOMENT, STRESS

KSI = 6.894757293168
MPA = {STRESS: 1e6}
LOGGER = "Time (s),Gauge 1 (MPa),Gauge 2 (MPa)\n0,10,5\n1,100,40\n2,30,12\n"
OPENFAST = (
    "\nPredictions were generated on 02-Mar-2025 at 10:15:00 using OpenFAST, compiled as a 64-bit "
    "application\n linked with  NWTC Subroutine Library; ElastoDyn; InflowWind\n\n"
    "Description from the FAST input file: 5.0 MW turbine, mean wind 12 m/s, range of yaw\n\n"
    "Time      \tWind1VelX \tRotSpeed  \tRootMyb1  \tRotThrust \tNcIMURAxs\n"
    "(s)       \t(m/s)     \t(rpm)     \t(kN-m)    \t(kN)      \t(deg/s^2)\n"
    "    0.0000\t 1.200E+01\t 1.210E+01\t 2.000E+03\t 5.000E+02\t 0.000E+00\n"
    "    0.0500\t 1.210E+01\t 1.210E+01\t 8.000E+03\t 7.000E+02\t       NaN\n"
    "    0.1000\t 1.190E+01\t 1.210E+01\t-1.000E+03\t 6.000E+02\t 0.000E+00\n"
)


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "s.txt").write_text(text, encoding="utf-8")
        return tmp_path / "s.txt"

    return save


def cycles(path, column=None, levels=MPA):
    spectrum = read_spectrum(path, column, levels)[0]
    return np.column_stack([spectrum.peaks, spectrum.valleys, spectrum.counts])


@pytest.mark.parametrize(
    "text",
    [
        "Stress range   Mean stress   Cycles\n120            70            10\n60  50  2000\n",
        "Stress range Mean stress Cycles\n         120          70     10\n"
        "          60          50   2000\n",
        "   max  min  cycles\n0  130   10      10\n1   80   20    2000\n",
        "range,mean,count\n120,70,10\n60,50,2000\n",
        "# range, mean, count\n120 70 10\n60 50 2000\n",
        "# columns: range mean count\n# from the rig\n120,70,10\n60,50,2000\n",
        "range,mean,count,i_start,i_end\n120,70,10,0,4\n60,50,2000,1,2\n",
        "amplitude;mean;N\nMPa;MPa;-\n60;70;10\n30;50;2000\n",
        "Cycles   Max    Min\n         MPa    MPa\n10       130    10\n2000     80     20\n",
        "Max (GPa) Min stress (MPa) Cycles\n0.13 10 10\n0.08 20 2000\n",
        "max,R,cycles\n130,0.076923076923,10\n80,0.25,2000\n",
        "range,R,cycles\n120,0.076923076923,10\n60,0.25,2000\n",
        "max,min,R,range,cycles\n130,10,0.08,120,10\n80,20,0.25,60,2000\n",
        "from,to,count\n10,130,10\n80,20,2000\n",
        "block,what,max,min,cycles per flight\n1,gust,130,10,10\n2,taxi,80,20,2000\n",
        "Cycle,max,min,count\n1,130,10,10\n2,80,20,2000\n",
        "min,max,cycles\nTaxi\n10,130,10\n20,80,2000\n",
        "max,min,unit,cycles\n0.13,0.01,GPa,10\n0.08,0.02,GPa,2000\n",
        "# All stresses in GPa\n0.13 0.01 10\n0.08 0.02 2000\n",
        "# Each line gives the max, the min and a count\n130 10 10\n80 20 2000\n",
        "# variable amplitude test\n# of 3 March\n130,10,10\n80,20,2000\n",
        "2\n130 10 10\n80 20 2000\n",
    ],
)
def test_blocks(saved, text):
    assert cycles(saved(text)) == pytest.approx(np.array([[130, 10, 10], [80, 20, 2000]]))


@pytest.mark.parametrize(
    "text",
    [
        "time,load\n2025-03-01 08:00:00,0.1\n2025-03-01 08:00:01,1.0\n2025-03-01 08:00:02,0.3\n",
        "time,load\n2025-03-01T08:00:00Z,0.1\n2025-03-01T09:00:01+01:00,1\n2025-03-01T08:00:02Z,0.3",
        "Zeit;Last\n31.01.2025 08:00;0,1\n01.02.2025 07:00;1\n02.02.2025 06:00;0,3\n",
        "date time load\n1/31/2025 11:59 AM 0.1\n1/31/2025 1:00 PM 1\n2/1/2025 12:00 AM 0.3\n",
        "date,time,load\n2025-03-01,23:59:59,0.1\n2025-03-02,00:00:00,1\n2025-03-02,00:00:01,0.3\n",
        "time,load\n1 Mar 2025 08:00,0.1\n1 Mar 2025 08:01,1\n1 Mar 2025 08:02,0.3\n",
        "23:59:59,0.1\n00:00:00,1\n00:00:01,0.3\n",
        "time,load,remarks\n0,0.1,start\n1,1.0,gust\n2,0.3,\n",
        "Operator,Smith\nRate,100\nt,Gauge 1\n0,0.1\n1,1.0\n2,0.3\n",
        "Rate,100\nTimestamp,load\n08:00:00,0.1\n08:00:01,1.0\n08:00:02,0.3\n",
        '"TOA5","Site","CR1000"\n"TIMESTAMP","RECORD","SG1"\n"TS","RN","kPa"\n"","","Smp"\n'
        '"2025-03-01 08:00:00",0,100\n"2025-03-01 08:00:01",1,1000\n"2025-03-01 08:00:02",2,300\n',
        "# stress (kPa)\n100\n1000\n300\n",
        "Axle 3\nkPa\n100\n1000\n300\n",
        "100 kPa\n1000 kPa\n300 kPa\n",
        "axle_stress_kPa\n100\n1000\n300\n",
        "Track 12 (northbound)\n0.1\n1\n0.3\n",
        "# normalised to 250 MPa\n0.1\n1\n0.3\n",
        "12\n" + "0.1\n0.2\n0.3\n0.4\n0.5\n0.6\n0.7\n0.8\n0.9\n1\n0.5\n0.3\n",
    ],
)
def test_sequences(saved, text):
    assert cycles(saved(text)) == pytest.approx(np.array([[1, 0.1, 1]]))


def test_the_number_of_a_cycle_is_no_count(saved):
    found = cycles(saved("Cycle,Min,Max\n0,0.0,1.3\n1,0.1,1.0\n2,0.4,0.6\n"))
    assert found.tolist() == [[1.3, 0, 1], [1, 0.1, 1], [0.6, 0.4, 1]]


def test_a_unit_in_a_heading_of_several_words(saved):
    text = "Max stress (ksi)   Min stress (ksi)   Cycles\n15.0   1.5   10\n9.0   3.0   2000\n"
    expected = np.array([[15 * KSI, 1.5 * KSI, 10], [9 * KSI, 3 * KSI, 2000]])
    assert cycles(saved(text)) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("heading", "factor"),
    [
        ("s_kpsi", KSI),
        ("StressKSI", KSI),
        ("StressMPA", 1),
        ("p_mbar", 1e-4),
        ("LoadKN", 1e3),
        ("forceN", 1),
        ("load_n", 1),
        ("pressure side stress (MPa)", 1),
    ],
)
def test_a_unit_joined_to_its_name(saved, heading, factor):
    found = cycles(saved(f"time,{heading}\n0,2\n1,10\n"), levels={STRESS: 1e6, FORCE: 1.0})
    assert found.ravel() == pytest.approx([10 * factor, 2 * factor, 1])


@pytest.mark.parametrize(
    ("text", "counts"),
    [
        ("max,min,cycles\n1,0,10\n0.8,0,20\n0.6,0,30\n0.5,0,40\n", [10, 20, 30, 40]),
        ("block,max,min,cycles\n10,1,0,5\n20,0.8,0,200\n", [5, 200]),
        ("max,min,cycles,oven (°C)\n1,0,5,20\n0.8,0,200,150\n", [5, 200]),
    ],
)
def test_programmes_of_blocks_that_the_release_read(saved, text, counts):
    spectrum, reading = read_spectrum(saved(text))
    assert spectrum.counts.tolist() == counts and len(reading.notices) == 1


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        ("# counts are half cycles\nrange,mean,count\n1,0,10\n", ["remark_not_applied"]),
        ("# cycles in thousands\nmax (MPa),min (MPa),cycles\n1,0,10\n", ["remark_not_applied"]),
        ("# compression is positive\nload\n0\n1\n", ["remark_not_applied"]),
        ("load (compression positive)\n0\n1\n", ["heading_not_understood"]),
        ("load (compression positive) [MPa]\n0\n1\n", ["heading_not_understood"]),
        ("time,p_torr\n0,0\n1,1\n", ["heading_not_understood"]),
        ("# Stress in ksi\n0\n1\n", ["unit_from_remark"]),
        ("1.0 0.5 0.5\n0.8 0.4 1.0\n", ["columns_by_position"]),
        ("# Stress in MPa\n0\n1\n# Stress in MPa\n0\n", []),
        ("time,nz (-)\n0,0\n1,1\n", []),
        ("Wing root\n0\n1\n", []),
    ],
)
def test_words_that_may_change_the_meaning_are_warned_of(saved, text, codes):
    reading = read_spectrum(saved(text), None, MPA)[1]
    assert [notice.code for notice in reading.notices] == codes


@pytest.mark.parametrize(
    "title",
    [
        "# Load spectrum A",
        "# max min cycles",
        "Spectrum with R ratio 0.1",
        "# made 2024-01-05, time 10:00",
        "# units: SI",
    ],
)
def test_a_title_above_subspectra(saved, title):
    assert cycles(saved(f"{title}\n1 2\n1 0 10\n0.5 0 90\n")).tolist() == [[1, 0, 10], [0.5, 0, 90]]


def test_half_cycles_are_kept(saved):
    assert cycles(saved("range,mean,count\n120,70,0.5\n")).tolist() == [[130, 10, 0.5]]


@pytest.mark.parametrize("text", ["max (kN),R\n10,0.2\n", "force (kN)\n10\n2\n"])
def test_a_load_that_is_stated_as_negative(saved, text):
    assert cycles(saved(text), levels={FORCE: -2e3}).tolist() == [[-1, -5, 1]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("mission,flights,max,min,cycles\nferry,10,0.6,0.2,5\nwork,990,1,0,5\n", "'flights'"),
        ("flight,max,min,cycles\n10,0.6,0.2,5\n990,1,0,5\n", "'flight'"),
        ("times,max,min,cycles\n10x,0.6,0.2,5\n990x,1,0,5\n", "'times'"),
        ("max,min,exceedances\n1,0,5\n0.5,0,50\n", "'exceedances'"),
        ("max,min,N\n1,0,1\n0.5,0,2\n0.7,0,3\n", "rises like"),
        ("cycle,max,min\n1,1,0\n10,0.9,0\n100,0.8,0\n", "rises like"),
        ("cycles,max,min\n100,1,0\n200,1,0\n300,1,0\n400,1,0\n", "rises like"),
        ("max,min,cycles (x1000)\n1,0,5\n", "plain numbers"),
        ("max,min,range,cycles\n1,0,0.5,5\n", "line 2.*does not agree"),
        ("max (MPa),min,cycles\n100,0.1,5\n", "only some"),
        ("range,R\n1,1\n", "does not fix"),
        ("range,mean\n-1,1\n", "negative"),
        ("Stress range Mean stress Cycles\n120 70 10\n", "line 1.*two blanks"),
        ("# first the range,\n# then the mean and a count\n120 70 10\n", "may describe"),
        ("1 1.0 1\n2 0.8 0\n3 0.9 0\n", "do not look like"),
        ("100 10 0.1\n80 16 0.2\n", "do not look like"),
        ("# loads (ksi) of the wing\nmax,min,cycles\n15,1,5\n", "line 1.*names ksi"),
        ("# Units: ksi\nmax (MPa),min (MPa),cycles\n15,1,5\n", "both in MPa and in ksi"),
        ("max,min,unit\n1,0,MPa\n1,0,ksi\n", "one unit"),
        ("time\n0.0\n0.1\n0.2\n0.3\n", "no column of loads"),
        ("# time (s)\n0\n0.1\n", "not a history"),
        ("0.0\n0.1\n0.2\n0.3\n", "only rises"),
        ("time,remark\n0,a\n1,b\n", "no column of loads"),
        ("time,temperature\n0,20\n1,25\n", "no column of loads"),
        ("Histogram of ranges\n5\n2\n7\n", "no history"),
        ("time,Strain gauge 1\n0,1\n1,2\n", "no history"),
        ("time,stress_thousands_psi\n0,1\n1,2\n", "holds a scale"),
        ("Load history\n4\n0.1\n0.9\n0.2\n1\n", "line 2.*count"),
        ("0.0 -10 5\n0.1 -100 40\n0.2 -30 12\n", "do not look like"),
        ("time,max,min,cycles\n10,1,0,5\n990,2,0,5\n", "'time'"),
        ("4\n0\n2\n1\n3\n", "line 1.*count"),
        ("500\n0.1\n1\n0.3\n", "line 1.*count"),
        ("Wing root\n100,10\n80,20\n", "decimal comma"),
        ("Normalised to 250 MPa\n0\n1\n", "may be a title"),
        ("time,gauge (µε)\n0,1\n1,2\n", "Young's modulus"),
        ("load (ue)\n0\n1\n", "Young's modulus"),
        ("load (MPa x 10)\n0\n1\n", "no unit of stress"),
        ("# range mean cycles\n1 2\n1 0 10\n0.5 0 90\n", "may describe"),
        ("# max min cycles\n1 0.5\n1 0 10\n0.5 0 90\n", "missing cycle count"),
        ("# range and mean\n1 0.5 10\n", "may describe"),
        ("load pct\n0\n100\n", "Divide it by 100"),
        ("time,pressure (psia)\n0,15\n1,90\n", "in psia"),
        ("load (MPa)\n0\n100\n# units: ksi\n2\n8\n", "line 4.*names ksi"),
        ("max,min,cycles\n1,0,0\n1,0,10\n1,0,20\n1,0,30\n", "rises like"),
        ("load (kN)\n0\n1\n", "a force, but the load is a stress"),
        ("time,channel,value\n0,A,1\n0,B,5\n1,A,2\n1,B,7\n", "several signals"),
        ("time,load\n08:00:02,0\n08:00:03,1\n08:00:01,0\n", "line 4.*backwards"),
        ("time,load\n2025-03-02,0\n2025-03-01,1\n", "line 3.*backwards"),
        ("what,max,min,cycles\ngust,1,0,5\ntaxi,2,0,5\nTotal,3,0,10\n", "line 4.*sums up"),
        ("time,load\n08:00:02,0\n08:00:03,1\nlargest,1\n", "line 4.*no time"),
        ("time,load\nGain,2\n0,0\n1,1\n", "line 2"),
        (LOGGER, "'Gauge 1 \\(MPa\\)', 'Gauge 2 \\(MPa\\)'.*service.column"),
    ],
)
def test_what_could_be_misread_is_refused(saved, text, message):
    with pytest.raises(InputError, match=message):
        cycles(saved(text))


@pytest.mark.parametrize("column", ["Gauge 1", "gauge_1", "Gauge 1 (MPa)", "Gauge 1 [MPa]"])
def test_a_chosen_column(saved, column):
    assert cycles(saved(LOGGER), column, {STRESS: 50e6}).tolist() == [[2, 0.2, 1]]


@pytest.mark.parametrize(
    ("text", "column", "levels", "message"),
    [
        (LOGGER, "Gauge 3", MPA, "Choose from: Time, Gauge 1, Gauge 2"),
        (LOGGER, "Time", MPA, "is the clock"),
        (LOGGER, "Gauge 1", {STRESS: 0.0}, "load is zero"),
        (LOGGER, "Gauge 1", {}, "no one value"),
        ("Time,A,B\ns,V,Hz\n0,1,5\n1,2,6\n", "A", MPA, "in V, which is no unit"),
        (OPENFAST, "RotSpeed", MPA, "rpm, a speed of rotation, but the load is a stress"),
        ("t,a (MPa),a (ksi)\n0,1,2\n1,2,3\n", "a", MPA, "could each be"),
        ("stress,cycles\n1,10\n0.5,100\n", "stress", MPA, "counts cycles"),
    ],
)
def test_a_bad_choice(saved, text, column, levels, message):
    with pytest.raises(InputError, match=message):
        cycles(saved(text), column, levels)


@pytest.mark.parametrize("gap", ["\t", " "])
def test_channels_of_an_openfast_file(saved, gap):
    columns = {"thrust": "RotThrust", "flap": "RootMyb1", "again": "RootMyb1"}
    levels = {"thrust": {FORCE: 1e5}, "flap": {STRESS: 1e6, MOMENT: 1e6}, "again": {MOMENT: -2e6}}
    history, reading = read_channels(saved(OPENFAST.replace("\t", gap)), columns, levels)
    assert history == pytest.approx(np.array([[5, 2, -1], [7, 8, -4], [6, -1, 0.5]]))
    assert dict(reading.columns)["Wind1VelX [m/s]"] == "not used"
    assert "load flap, in kN-m" in dict(reading.columns)["RootMyb1 [kN-m]"]
    assert (reading.rows, len(reading.lines), reading.notices) == (3, 3, ())


def test_channels_with_short_names(saved):
    path = saved("t,N,T,R,M_kNm\n0,1,2,3,4\n1,0,5,1,8\n")
    columns = {name: name for name in "NTRM"}
    history, _ = read_channels(path, columns, {"M": {MOMENT: 2e3}})
    assert history.tolist() == [[1, 2, 3, 2], [0, 5, 1, 4]]


def test_the_account_names_every_line_and_column(saved):
    text = "Wing root\n# peak = 250 MPa\ntime,load,temperature,note\n0,0,20,a\n1,1,21,b\n"
    _, reading = read_spectrum(saved(text))
    assert (reading.file, reading.rows) == ("s.txt", 2)
    assert reading.lines == ("Wing root", "peak = 250 MPa")
    assert dict(reading.columns) == {
        "time": "the order of the rows",
        "load": "load, in multiples of the load",
        "temperature": "not used",
        "note": "not used",
    }
    assert [notice.code for notice in reading.notices] == ["remark_not_applied", "columns_unused"]


@pytest.mark.parametrize("fault", [None, "# 2025-03-01 00:00:00,9,x", "2025-03-01 00:00:00,9,x"])
def test_a_long_record_with_timestamps_and_remarks(saved, fault):
    stamps = np.datetime64("2025-03-01 08:00:00") + np.arange(50_000)
    lines = [f"{stamp},{i % 2}.5,{'' if i % 7 else 'gust'}" for i, stamp in enumerate(stamps)]
    lines[45_000:45_000] = [fault] if fault else []
    path = saved("\n".join(["time,load,remark", *lines]))
    if fault and fault[0] != "#":
        with pytest.raises(InputError, match=r"line 45002.*backwards"):
            cycles(path)
    else:
        assert (cycles(path) == np.tile([1.5, 0.5, 1], (25_000, 1))).all()


LBF, RPM = 4.4482216152605, 2 * np.pi / 60
IN_NM, IN_N, IN_RPM = {TORQUE: 1.0}, {FORCE: 1.0}, {ANGULAR_SPEED: RPM}


@pytest.mark.parametrize(
    ("heading", "levels", "peak"),
    [
        ("Torque in lb-ft", IN_NM, 2 * LBF * 0.3048),
        ("Torque_in_lbf_ft", IN_NM, 2 * LBF * 0.3048),
        ("Torque in kip ft", IN_NM, 2 * LBF * 304.8),
        ("Torque (in lb-ft)", IN_NM, 2 * LBF * 0.3048),
        ("Torque in lb", IN_NM, 2 * LBF * 0.0254),
        ("Torque in in-lb", IN_NM, 2 * LBF * 0.0254),
        ("Torque ft-lb in gearbox", IN_NM, 2 * LBF * 0.3048),
        ("Torque in lb. ft.", IN_NM, 2 * LBF * 0.3048),
        ("TORQUE IN LB-FT", IN_NM, 2 * LBF * 0.3048),
        ("Torque in lbf x feet", IN_NM, 2 * LBF * 0.3048),
        ("RootMyb (in lbf)", IN_NM, 2 * LBF * 0.0254),
        ("Force in lbf", IN_N, 2 * LBF),
        ("Force (in kN)", IN_N, 2000),
        ("Stress in lbf/in2", MPA, 2e-3 * KSI),
        ("Torque N⋅m", {TORQUE: 100.0}, 0.02),
        ("Torque kNcm", IN_NM, 20),
        ("Speed rps", IN_RPM, 120**2),
        ("Speed 1/min", IN_RPM, 4),
        ("Speed (min-1)", IN_RPM, 4),
        ("Speed rad/s", IN_RPM, (2 / RPM) ** 2),
    ],
)
def test_a_unit_without_brackets_or_after_the_word_in(saved, heading, levels, peak):
    for text in (f"{heading}\n0\n2\n0\n", f"time,{heading}\n0,0\n1,2\n2,0\n"):
        assert cycles(saved(text), levels=levels)[0, 0] == pytest.approx(peak)


def test_blocks_of_speed(saved):
    text = "max speed (rpm),min speed (rpm),cycles\n3,2,10\n"
    assert cycles(saved(text), levels=IN_RPM) == pytest.approx(np.array([[9, 4, 10]]))


@pytest.mark.parametrize(
    ("text", "levels", "words"),
    [
        ("Force in lbf\n0\n2\n", IN_NM, "a force, but the load is a torque"),
        ("time,Torque 1000 Nm\n0,0\n1,2\n", IN_NM, "is in 1000 Nm"),
        ("time,Load in K lbs\n0,0\n1,2\n", IN_N, "is in K lbs"),
        ("time,Torque Nm 10^3\n0,0\n1,2\n", IN_NM, "is in Nm 10"),
        ("time,Speed 1000 min-1\n0,0\n1,2\n", IN_RPM, "is in 1000 min-1"),
        ("load (MPa)\n0\n9\n# Units: ksi, 100 Hz\n5\n", MPA, "line 4: this comment names ksi"),
        ("Mb (in lb)\n0\n2\n", IN_N, "a moment, but the load is a force"),
        ("max speed,min speed,cycles\n80,20,10\n", MPA, "speed"),
        ("load\n" + "0.5\n1.5\n" * 1100 + "1,125\n", MPA, "'1,125' is ambiguous"),
        ("load\n" + "0\n" * 2100 + "1,5\n1.125\n", MPA, "'1.125' is ambiguous"),
        ("time,Torque k ft-lb\n0,0\n1,2\n", IN_NM, "is in k ft-lb"),
        ("Speed (rpm)\n0\n9\n# Units: Hz\n5\n", IN_RPM, "line 4: this comment names Hz"),
        ("Speed (rpm)\n0\n9\n# Speed (Hz)\n5\n", IN_RPM, "line 4: this comment names Hz"),
        ("Torque (N*m)\n0\n9\n# Torque (kN*m)\n5\n", IN_NM, "line 4: this comment names kN"),
        ("load\n" + "0.5\n1.125\n" * 1100 + "0,512\n1,125\n", MPA, "'1,125' is ambiguous"),
        ("load\n" + "2.500\n1.125\n" * 1100 + "0,512\n1,125\n", MPA, "'1,125' is ambiguous"),
        ("load\n" + "0,5\n1,125\n" * 1100 + "0.512\n1.125\n", MPA, "'1.125' is ambiguous"),
        ("load\n" + "0\n" * 2100 + "1,125\n", MPA, "'1,125' .*is ambiguous"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_a_scale_or_a_change_of_unit_or_decimal_mark_is_refused(saved, text, levels, words):
    with pytest.raises(InputError, match=words):
        cycles(saved(text), levels=levels)


def test_grouping_that_starts_late_is_read_beside_a_number_that_shows_it(saved):
    text = "load (MPa)\n" + "0.5\n" * 2100 + "1,200.5\n12,500\n"
    assert cycles(saved(text)) == pytest.approx(np.array([[12500, 0.5, 1]]))


def test_decimal_commas_that_start_late(saved):
    text = "load (MPa)\n" + "0\n" * 2100 + "0,512\n1,125\n0\n# restarted at 2 MPa\n0\n"
    assert cycles(saved(text)) == pytest.approx(np.array([[1.125, 0, 1]]))


@pytest.mark.parametrize(
    "heading", ["Torque kgm", "Torque_oz-in", "k-ft", "# Torque in kgm", "Speed in r.p.m."]
)
def test_a_unit_that_is_not_known_is_warned_of_above_a_lone_column_too(saved, heading):
    assert read_spectrum(saved(f"{heading}\n0\n2\n0\n"), None, IN_NM)[1].notices


@pytest.mark.parametrize(
    ("comment", "warns"),
    [
        *((each, False) for each in ("%-----%", "# Units: [MPa]", "# load (2nd)", "# Unit: 2")),
        *((each, True) for each in ("# part 2 (ksi)", "# s,N", "# pump rpm changed")),
    ],
)
def test_a_comment_among_the_data_is_warned_of_if_it_might_change_a_unit(saved, comment, warns):
    spectrum, reading = read_spectrum(saved(f"load (MPa)\n0\n2\n{comment}\n0\n"), None, MPA)
    assert spectrum.peaks == pytest.approx([2])
    assert [notice.code for notice in reading.notices] == ["remark_not_applied"] * warns


@pytest.mark.parametrize("title", ["Wing load spectrum", "F/A-18 wing root", "TWIST", "Run 1"])
def test_a_plain_title_is_not_warned_of(saved, title):
    assert not read_spectrum(saved(f"{title}\n0\n2\n0\n"), None, MPA)[1].notices
