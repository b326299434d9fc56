"""One engine's torques under many headers: each gives its 12,400 N·m, or a question whose answer does, or a refusal."""

import pytest

from crankscf import InputError
from crankscf.tables.torque import read_torque

SPEEDS = (1000, 1200, 1400, 1600, 1800)
AMPLITUDES = (5200, 12400, 6100, 7800, 8400)
KGF, LBF, FOOT = 9.80665, 4.4482216152605, 0.3048
CELLS = {
    "a": AMPLITUDES,
    "low": [0.4 * a for a in AMPLITUDES],
    "mean": (1500, 1700, 1800, 1800, 1750),
    "max": [1700 + a for a in AMPLITUDES],
    "min": [1700 - a for a in AMPLITUDES],
    "neg": [-a for a in AMPLITUDES],
    "n": SPEEDS,
    "i": range(5),
    "six": [6] * 5,
}


def saved(folder, above, columns="n a", size=1.0, below=""):
    """``size`` is the torques' unit in N·m. The separator is that of the last line above."""
    last = above.rpartition("\n")[2]
    separator = next((mark for mark in ";\t," if mark in last), " " if last else ",")
    table = [
        [f"{cell / (1 if name in ('n', 'i', 'six') else size):.8e}" for cell in CELLS[name]]
        if name in CELLS
        else [name] * 5
        for name in columns.split()
    ]
    table = [[cell if cell.isalpha() else f"{float(cell):.9g}" for cell in column] for column in table]
    lines = [above, *(separator.join(row) for row in zip(*table, strict=True)), below]
    (folder / "t.csv").write_text("\n".join(lines).strip("\n"), "utf-8")
    return folder / "t.csv"


def is_right(record):
    curve = record.curve
    return (*curve.speed, *curve.amplitude) == pytest.approx((*SPEEDS, *AMPLITUDES), rel=1e-6)


PLAIN = """speed,torque
rpm,Nm
n,T
N [rpm],Mt [N·m]
RPM,Amplitude
Engine speed (rpm),Vibratory torque (N-m)
Engine Speed [r/min],Torque Amplitude [N.m]
speed_rpm,torque_amplitude_Nm
EngineSpeed,TorqueAmplitude
SpeedRPM,TorqueNm
speed/rpm,torque/Nm
n / min⁻¹,M / N m
Speed (n),Tvib
rpm,T_vib [Nm]
rpm,M_TN
rpm,M_Nm
rpm,T_a
rpm,Ta [Nm]
rpm,TV torque
rpm,Torque ± [Nm]
rpm,Torque +/- Nm
rpm,Torque 0-pk [Nm]
rpm,Torque (zero-to-peak)
rpm,Peak torque [Nm]
rpm,Half range [Nm]
rpm,Alternating torque in Nm
rpm,Nominal alternating torque
rpm,Dynamic torque
rpm,Torsional moment
rpm,Max. vibratory torque [Nm]
rpm,Max torque amplitude
rpm,Synthesized torque [Nm]
rpm,Total vibratory torque
rpm,Sum of orders [Nm]
rpm,Crankshaft torque
rpm,Crankshaft
rpm,Torque throw 5 [Nm]
rpm,Torque No.6 journal [Nm]
rpm,Torque cyl 6 Nm
rpm,Torque (normal firing)
rpm,Vib. torque misfiring [Nm]
rpm,Torque in newton metres
Drehzahl;Wechseldrehmoment
Drehzahl [1/min];Drehmomentamplitude [Nm]
Motordrehzahl in U/min;Wechselmoment in Nm
n [min-1];Mw [Nm]
Drehzahl;Torsionsmoment (Synthese)
Drehzahl;dynamisches Moment
Drehzahl;Momentenamplitude Kröpfung 4
回転数,トルク
機関回転数(rpm),変動トルク(N・m)
回転速度［min-1］,トルク振幅［Ｎｍ］
回転数,ねじり振動トルク（片振幅）
エンジン回転数,合成トルク振幅
Vitesse (tr/min);Couple (Nm)
speed torque
# speed torque
Speed [rpm]   Torque amplitude [Nm]"""
BANNERS = [
    "Torsional vibration analysis, engine 6L20\nFiring order 1-5-3-6-2-4\nRated torque: 1.5 kNm\nspeed,torque [Nm]",
    "Order no. 4711\nSpeed range 1000-1800 rpm\nBarred range: none\nspeed,torque",
    "Synthesis of orders 0.5 to 12\nBore 130 x 150 mm\nDate 12/10/2020\nspeed,amplitude",
    "Critical speed of order 6 near 1200 rpm\nStiffness in MNm/rad, inertia in kgm2\nspeed,torque",
    "Mean torque is not included\nPermissible stress 85 MPa\nspeed,torque amplitude",
    "Rated speed,1800\nRated torque,1.5,kNm\nspeed,torque [Nm]",
    "Torque over the operating range\nSteady-state response, max. order 12\nPage 1/10\nUnits: SI\nspeed,torque",
    "Rated speed: 1800 rpm\nMinimum speed 400 rpm\nLimits according to the society\nspeed,torque",
    "Normal firing, rated load\nspeed,torque",
    "# Assumed figures, not measured\n",
    "Engine,Vibratory\nspeed,torque\nrpm,Nm",
    '"Speed\n[rpm]","Torque\namplitude [Nm]"\n,',
    "1800 RPM\n6 cylinders\nspeed   torque",
    "A remark of no importance\n" * 990 + "speed,torque",
    "Remark 17, of no importance\n" * 40 + "speed,torque",
]


@pytest.mark.parametrize("above", PLAIN.split("\n") + BANNERS, ids=lambda text: text[:40])
def test_plain_headers_need_no_setting(tmp_path, above):
    record = read_torque(saved(tmp_path, above))
    assert is_right(record) and not record.echo.notes


@pytest.mark.parametrize(
    "above", ["x,y", 'rpm,"Torque, orders 0.5-12 [Nm]"', "rpm,Mass 7-8 torque [Nm]", "rpm,Torque at 100 % load [Nm]"]
)
def test_headers_that_are_only_tolerated_give_the_same_numbers(tmp_path, reviews, above):
    record = read_torque(saved(tmp_path, above))
    assert is_right(record) and set(reviews(record)) == {"table_unconfirmed"}


UNITS = {
    10: "daNm|daN·m|[x10 Nm]|(×10 N·m)|in 10 Nm",
    1e3: "kNm|[kN·m]|(kN m)|KN-M|in kilonewton-metres|[10³ Nm]|[10^3 N.m]|[1e3 Nm]|×10³ Nm|(1000 Nm)|[千N・m]",
    1e6: "MNm|[MN*m]",
    1e-3: "Nmm|[N·mm]|[10⁻³ Nm]",
    1e-2: "Ncm",
    KGF: "kgf-m|[kgm]|kg·m|[kpm]|mkp|㎏ｆ・ｍ",
    KGF / 100: "kgf·cm|[kg-cm]",
    KGF * 1e3: "tf·m|[tm]|t·m|ton-m|[Mpm]|in tonne-metres",
    LBF * FOOT: "ft-lbs|lb-ft|[lbf·ft]|ft.lb|in lb ft|in ft-lb|(foot-pounds)|ftlbf|lbs.ft.",
    LBF * FOOT / 12: "in-lb|[in lb]|in in-lbs|lbf·in|inch-pounds",
    LBF * FOOT * 1e3: "kip-ft|[ft·kips]",
}


@pytest.mark.parametrize(("unit", "size"), [(unit, size) for size, units in UNITS.items() for unit in units.split("|")])
def test_units_in_the_header(tmp_path, unit, size):
    path = saved(tmp_path, f"Speed,Torque {unit}", size=size)
    record = read_torque(path)
    assert is_right(record) and record.echo.columns[1].unit_source == "header"
    assert is_right(read_torque(path, column=2)) and is_right(read_torque(path, unit=record.unit))


@pytest.mark.parametrize(
    ("above", "columns", "size", "below"),
    [
        ("Speed,Torque\n1/min,daNm", "n a", 10, ""),
        ("Speed,Torque\n,kNm", "n a", 1e3, ""),
        ("Speed,Torque\n[rpm],[x 100 Nm]", "n a", 100, ""),
        ("Speed,Torque\nrpm,tm", "n a", KGF * 1e3, ""),
        ("Speed,Torque\n,pk-pk\nrpm,kNm", "n a", 500, ""),
        (",Peak-to-peak\nSpeed,Torque", "n a", 0.5, ""),
        ("All values in kNm\nspeed,amplitude", "n a", 1e3, ""),
        ("Speed in rpm, torque in lbf ft\n", "n a", LBF * FOOT, ""),
        ("speed,torque,,Unit: kNm", "n a", 1e3, ""),
        ("Unit;kNm\nspeed;amplitude", "n a", 1e3, ""),
        ("# Units: 1000 Nm\nspeed,amplitude", "n a", 1e3, ""),
        ("Alle Momente in daNm\nDrehzahl;Amplitude", "n a", 10, ""),
        ("単位：kgf・m\n回転数,トルク", "n a", KGF, ""),
        ("(単位: kN・m)\n回転数,トルク", "n a", 1e3, ""),
        ("speed,torque", "n a", 1e3, "Note: torques in kNm"),
        ("speed,torque", "n a", KGF, "* values in kgf-m"),
        ("speed,torque", "n a", 1, "RMS,8000\nMean torque: 1500 Nm"),
        ("speed,torque,unit", "n a kNm", 1e3, ""),
        *[
            (f"rpm,{header}", "n a", 0.5, "")
            for header in ("Torque p-p", "Tpp", "Torque range", "double amplitude", "Schwingbreite", "トルク両振幅")
        ],
        ("rpm,Peak-to-peak amplitude [kNm]", "n a", 500, ""),
        ("rpm,Tmax,Tmin", "n max min", 1, ""),
        ("rpm,Max torque [kNm],Min", "n max min", 1e3, ""),
        ("回転数,最小トルク,最大トルク,平均トルク", "n min max mean", 1, ""),
        ("rpm,Max amplitude,Min amplitude", "n a neg", 1, ""),
        ("rpm,Min amplitude,Max amplitude", "n low a", 1, ""),
        ("rpm,Max,Min,Amplitude", "n max min a", 1, ""),
        ("rpm,Mean torque,Vibratory torque,Permissible", "n mean a max", 1, ""),
        ("Drehzahl;Nennmoment;Wechselmoment;zul. Wechselmoment", "n mean a max", 1, ""),
        ("rpm,Power [kW],Torque [Nm],Stress [MPa],Twist [deg],Frequency [Hz]", "n mean a low low low", 1, ""),
        ("No.,Speed,Sum,Phase", "i n a low", 1, ""),
        (",speed,torque", "i n a", 1, ""),
        ("rpm,Order 3,Order 4.5,6th order,Sum", "n low low low a", 1, ""),
        ("Drehzahl;6. Ordnung;Summe", "n low a", 1, ""),
        ("回転数,6次,合成", "n low a", 1, ""),
        ("rpm,Synthesis,Dominant order", "n a six", 1, ""),
        (",Order 6,,Synthesis,\nrpm,amplitude,phase,amplitude,phase", "n low low a low", 1, ""),
        ("rpm,RMS,Amplitude", "n low a", 1, ""),
    ],
)
def test_what_the_whole_file_says_is_read(tmp_path, above, columns, size, below):
    assert is_right(read_torque(saved(tmp_path, above, columns, size, below)))


@pytest.mark.parametrize(
    ("above", "columns", "size", "answer"),
    [
        ("rpm,Torque,Tvib", "n mean a", 1, {"column": 3}),
        ("rpm,Throw 1 [kNm],2,3", "n low a low", 1e3, {"column": "all"}),
        ("rpm,Throw 1 [kNm],2,3", "n low a low", 1e3, {"column": 3}),
        ("rpm,Amplitude,Yhteensä", "n low a", 1, {"column": 3}),
        ("rpm,Vääntömomentti", "n a", 1e3, {"column": 2, "unit": "kN·m"}),
        ("rpm,Torque [ton-ft]", "n a", 3037.03, {"column": 2, "unit": "3037.03 N·m"}),
        ("Kierrosluku,Torque", "n a", 1, {"speed_column": 1}),
        ("rpm,Torque x 1000 [Nm]", "n a", 1e3, {"unit": "1000 N·m"}),
        ("rpm,Torque/10 [Nm]", "n a", 10, {"unit": "10 N·m"}),
        ("rpm,Torque [Nm x 10]", "n a", 0.1, {"unit": "0.1 N·m"}),
        ("rpm,Torque (thousands)", "n a", 1e3, {"unit": "1000 N·m"}),
        ("Scale factor: 10\nrpm,Torque [Nm]", "n a", 10, {"unit": "10 N·m"}),
        ("Multiply all values by 100\nrpm,Torque [Nm]", "n a", 100, {"unit": "100 N·m"}),
        ("Results for M/V Aurora in kNm\nrpm,Torque", "n a", 1e3, {"unit": "kN·m"}),
        ("Rated torque 1.5 kNm\nrpm,Amplitude", "n a", 1e3, {"unit": "kN·m"}),
        ("Torques in kNm\nrpm,Torque [Nm]", "n a", 1, {"unit": "N·m"}),
        ("Torque in furlongs\nrpm,Amplitude", "n a", 1e3, {"unit": "kN·m"}),
        ("rpm,Mean torque [kNm],Amplitude", "n mean a", 1e3, {"unit": "kN·m"}),
        ("All values are peak-to-peak\nspeed,torque", "n a", 0.5, {"kind": "range"}),
        ("rpm,Torque [103 Nm]", "n a", 1e3, {"unit": "1000 N·m"}),
        ("Imperial units\nrpm,Torque", "n a", LBF * FOOT, {"unit": "lbf·ft"}),
        ("rpm,Engine torque", "n a", 1, {"column": 2}),
        ("1 unit = 10 Nm\nspeed,amplitude", "n a", 10, {"unit": "10 N·m"}),
        ("rpm,T_ss", "n a", 1, {"kind": "amplitude"}),
        ("rpm,ΔT [Nm]", "n a", 0.5, {"kind": "range"}),
        ("rpm,Mean amplitude", "n a", 1, {"kind": "amplitude"}),
        ("Peak-to-peak values\nrpm,Amplitude", "n a", 0.5, {"kind": "range"}),
        ("Logged peak-to-peak aboard Aurora\nrpm,Torque", "n a", 0.5, {"kind": "range"}),
        ("See the appendix for RMS values\nrpm,Torque", "n a", 1, {"kind": "amplitude"}),
        ("rpm,Max vibratory torque,Min vibratory torque", "n a low", 1, {"column": 2}),
        ("rpm,Gearbox max,Gearbox min", "n max min", 1, {"max_column": 2, "min_column": 3}),
    ],
)
def test_a_doubt_is_asked_once_and_the_answer_gives_the_right_value(tmp_path, above, columns, size, answer, asked):
    path = saved(tmp_path, above, columns, size)
    assert answer.keys() <= set(asked(read_torque, path))
    assert is_right(read_torque(path, **answer))


@pytest.mark.parametrize(
    ("above", "why"),
    [
        *[(f"rpm,{name}", "RMS") for name in ("Torque r.m.s.", "Trms", "M_eff", "Effektivwert", "トルク実効値")],
        *[(f"rpm,{name}", "single orders") for name in ("Order 6 torque", "4.5th harmonic", "6次トルク", "Torque 3X")],
        *[(f"rpm,{name}", "is a stress") for name in ("tau", "Amplitude [N/mm²]", "Wechselspannung", "付加応力")],
        *[(f"rpm,{name}", "mean torque") for name in ("Mean torque", "mittleres Moment", "平均トルク", "Tavg")],
        ("rpm,Rated torque", "steady"),
        ("rpm,Permissible vibratory torque", "limit"),
        ("rpm,Min torque", "minimum"),
        ("rpm,Amplitude [mrad]", "angle"),
        ("rpm,Torque [%]", "percentage"),
        ("rpm,Amplitude [kN]", "force"),
        ("rpm,Torque [kNm/rad]", "something else"),
        ("rpm,Power", "another quantity"),
        ("Speed,Torque\nrpm,Nm rms", "RMS"),
        ("RMS values\nrpm,Torque amplitude [Nm]", "RMS"),
        ("Angular displacement\nrpm,Amplitude", "is a motion"),
        ("Order 6\nrpm,Torque amplitude [Nm]", "single orders"),
        ("All values in MPa\nrpm,Amplitude", "is a stress"),
        ("Torsional stress\nrpm,Amplitude", "is a stress"),
        ("Mean torque\nrpm,Torque", "mean torque"),
    ],
)
@pytest.mark.parametrize("settings", [{}, {"column": 2, "unit": "N·m", "kind": "amplitude"}])
def test_what_is_no_amplitude_is_refused_even_if_named(tmp_path, above, why, settings):
    with pytest.raises(InputError, match=why):
        read_torque(saved(tmp_path, above), **settings)


def test_a_bare_torque_beside_a_vibration_is_not_taken_unasked(tmp_path, asked):
    assert asked(read_torque, saved(tmp_path, "rpm,Torque,Vibratory torque RMS", "n mean a")) == ["column"]


@pytest.mark.parametrize(
    ("above", "key", "value", "choices"),
    [
        ("rpm,Torque [kNm]", "unit", "N·m", ("kN·m",)),
        ("Torques in kgf-m\nrpm,Torque", "unit", "N·m", ("kgf·m",)),
        ("rpm,Torque [x10 Nm]", "unit", "1 N·m", ("10 N·m",)),
        ("rpm,Torque x10 [Nm]", "unit", "N·m", ("10 N·m", "0.1 N·m", "1 N·m")),
        ("rpm,Torque 1000 Nm", "unit", "N·m", ("1000 N·m", "0.001 N·m", "1 N·m")),
        ("Aurora has a sensor in Nm\nrpm,Torque [kNm]", "unit", "N·m", ("kN·m",)),
        ("rpm,Torque pk-pk", "kind", "amplitude", ("range",)),
        ("rpm,Torque amplitude", "kind", "range", ("amplitude",)),
    ],
)
def test_a_setting_does_not_overrule_the_file(tmp_path, problems, above, key, value, choices):
    (problem,) = problems(read_torque, saved(tmp_path, above), **{key: value})
    assert (problem.key, problem.column, problem.choices) == (f"loads.torque_table.{key}", 2, choices)


def test_naming_the_unit_keeps_its_multiplier(tmp_path):
    assert is_right(read_torque(saved(tmp_path, "rpm,Torque [x10 Nm]", size=10), unit="N·m"))


def test_a_named_column_that_is_not_understood_is_for_review(tmp_path):
    record = read_torque(saved(tmp_path, "rpm,Vääntö"), column=2)
    assert [note.key for note in record.echo.notes] == ["table_unconfirmed"]


@pytest.mark.parametrize(
    ("above", "columns", "largest"),
    [
        ("rpm,amplitude", "n a", 12400),
        ("rpm,max,min", "n max min", 14100),
        ("rpm,mean,amplitude,limit", "n mean a max", 14100),
        ("rpm,amplitude,max torque", "n a max", 14100),
        ("rpm,amplitude,power,mean pressure", "n a max max", 12400),
    ],
)
def test_the_largest_absolute_torque(tmp_path, above, columns, largest):
    assert read_torque(saved(tmp_path, above, columns)).largest == largest
