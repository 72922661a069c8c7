"""Small invented files in the layouts that ANAC and IATA use."""

import csv
from datetime import date

import pytest

from crewsched import InputError, load
from crewsched.cli.main import main
from crewsched.search.home_lines.finder import home_lines

from builders import pack

VRA = """Atualizado em: 2018-03-02
"ICAO Empresa Aérea";"Número Voo";"Código Tipo Linha";"ICAO Aeródromo Origem";"ICAO Aeródromo Destino";"Partida Prevista";"Partida Real";"Chegada Prevista";"Situação Voo"
"AAA";"42";"N";"SBGR";"SBRF";"2018-02-17 22:00:00";"null";"2018-02-18 00:30:00";"REALIZADO"
"AAA";"Z0506";"N";"SBRF";"SBGR";"2018-02-17 07:00:00.0";"null";"2018-02-17 10:00:00";"CANCELADO"
"AAA";"Z0506";"N";"SBRF";"SBGR";"17/02/2018 07:00";"null";"17/02/2018 10:00";"REALIZADO"
"AAA";"7";"N";"SBGR";"SBRF";"null";"2018-02-17 09:00:00";"null";"REALIZADO"
"AAA";"8";"N";"SBGR";"SBRF";"2018-02-17 09:00:00";"null";"2018-02-18 08:50:00";"REALIZADO"
"BBB";"1";"N";"SBRF";"SBGR";"2018-02-17 12:00:00";"null";"2018-02-17 15:00:00";"REALIZADO"
"BBB";"2";"C";"SBRF";"SBGR";"2018-02-17 13:00:00";"null";"2018-02-17 16:00:00";"REALIZADO"
"BBB";"3";"N";"SBRF";"SBEG";"2018-02-17 13:00:00";"null";"2018-02-17 16:00:00";"REALIZADO"
"""
REGISTER = """Importante: Horários em UTC
Cód. Empresa;Nº Voo;Equip.;Seg;Ter;Qua;Qui;Sex;Sáb;Dom;Início Operação;Fim Operação;Cód. Origem;Cód Destino;Horário Partida;Horário Chegada;Tipo Serviço
AAA;0010;AT72;1;0;0;0;0;0;0;2022-01-01;2022-03-31;SBKP;SBRJ;01:30;02:40;REGULAR DE PASSAGEIROS
AAA;0011;AT72;0;0;3;0;0;0;0;2022-01-01;2022-01-12;SBRJ;SBKP;23:30;00:40;REGULAR DE PASSAGEIROS
AAA;0012;E195;1;2;3;4;5;6;7;2022-01-01;2022-03-31;SBKP;SBRJ;12:00;13:00;REGULAR DE PASSAGEIROS
"""
QUERY = """ICAO;Voo;Equip;Origem;Partida Prevista;Chegada Prevista;Tipo;Destino
AAA;0055;E195;SBKP;30/01/2022 23:20;31/01/2022 00:20;REGULAR DE PASSAGEIROS DOMÉSTICA;SBRJ
"""


def ssim_leg(number, leg, period, days, origin, departure, destination, arrival, rate=" ", variation="  "):
    times = f"{origin}{departure[:4]}{departure}  {destination}{arrival[:4]}{arrival}  738"
    return f"3 ZZ {number:>4}01{leg}J{period}{days}{rate}{times}".ljust(192) + variation + "000003"


def imported(tmp_path, text, *settings, encoding="utf-8"):
    (tmp_path / "source.txt").write_bytes(text.encode(encoding))
    assert main(["import", f"source={tmp_path / 'source.txt'}", f"out={tmp_path / 'out'}", *settings]) == 0
    instance = load(tmp_path / "out")
    return instance, [(f.id, instance.horizon.text(f.departure), f.block) for f in instance.flights]


@pytest.mark.parametrize(
    ("change", "encoding"),
    [(str, "utf-8-sig"), (str, "latin-1"), (lambda t: t.replace('"', "").replace("\n", "\r"), "mac_roman")],
)
def test_vra_keeps_scheduled_flights_over_a_change_of_the_clock_and_reports_the_rest(
    tmp_path, capsys, change, encoding
):
    instance, flights = imported(tmp_path, change(VRA), "airline=aaa", "deadheads=all", encoding=encoding)
    assert flights == [
        ("AAAZ0506-0217-SBRF", "2018-02-17 07:00", 180),
        ("BBB0001-0217-SBRF", "2018-02-17 12:00", 180),
        ("AAA0042-0217-SBGR", "2018-02-17 22:00", 210),
    ]
    assert [bool(flight.seats) for flight in instance.flights] == [True, False, True]
    report = list(csv.reader((tmp_path / "out" / "import-report.csv").read_text().splitlines()))[1:]
    assert [row[:2] for row in report] == [["4", "doubted"], ["5", "dropped"], ["6", "dropped"], ["7", "dropped"]]
    said = capsys.readouterr().out
    assert "no scheduled times: row 6" in said and "is an estimate" in said
    assert not home_lines(pack(instance))["violation_penalty"].any()


def test_the_siros_register_is_weekly_and_in_utc(tmp_path):
    instance, flights = imported(tmp_path, REGISTER, "airline=AAA", "fleet=AT72", "start=2022-01-09", "end=2022-01-22")
    assert flights == [
        ("AAA0010-0109-SBKP", "2022-01-09 22:30", 70),  # Monday in UTC is Sunday in Brasília
        ("AAA0011-0112-SBRJ", "2022-01-12 20:30", 70),
        ("AAA0010-0116-SBKP", "2022-01-16 22:30", 70),
        ("AAA0010-0123-SBKP", "2022-01-23 22:30", 70),
    ]
    assert instance.aircraft_class == "turboprop"


def test_a_long_timetable_is_cut_to_its_busiest_month(tmp_path, capsys):
    instance, _ = imported(tmp_path, REGISTER, "airline=AAA", "complement={captain:1,attendant:2}")
    assert (str(instance.horizon.first), instance.horizon.days, instance.ranks) == (
        "2022-01-01",
        31,
        ("attendant", "captain"),
    )
    assert "else set start and end" in capsys.readouterr().out


def test_a_siros_query_does_not_state_its_zone(tmp_path, capsys):
    assert imported(tmp_path, QUERY, "airline=AAA")[1] == [("AAA0055-0130-SBKP", "2022-01-30 23:20", 60)]
    assert "does not state its time zone" in capsys.readouterr().out
    (tmp_path / "out").rename(tmp_path / "first")
    assert imported(tmp_path, QUERY, "airline=AAA", "source_timezone=UTC")[1][0][1] == "2022-01-30 20:20"


def test_ssim_in_local_time(tmp_path):
    legs = [
        ssim_leg(1, "01", "01JUN2114JUN21", " 2     ", "GRU", "2330-0300", "MAO", "0230-0400", rate="2"),
        ssim_leg(1, "02", "01JUN2114JUN21", " 2     ", "MAO", "0330-0400", "GRU", "0830-0300", rate="2"),
        ssim_leg(2, "01", "03JUN2103JUN21", "   4   ", "GRU", "2300-0300", "LIS", "1300+0100", variation="01"),
    ]
    instance, flights = imported(tmp_path, "\n".join(["1AIRLINE STANDARD", "2LZZ", *legs]), "airline=ZZ")
    assert flights == [
        ("ZZ0001-0601-GRU", "2021-06-01 23:30", 240),
        ("ZZ0001-0602-MAO", "2021-06-02 04:30", 240),
        ("ZZ0002-0603-GRU", "2021-06-03 23:00", 600),
    ]
    places = {code: (airport.timezone, airport.city) for code, airport in instance.airports.items()}
    assert places == {"GRU": ("America/Sao_Paulo", "SAO"), "LIS": ("Europe/Lisbon", ""), "MAO": ("America/Manaus", "")}
    assert [flight.international for flight in instance.flights] == [False, False, True]


def test_ssim_in_utc(tmp_path):
    leg = ssim_leg(1, "01", "02JUN2102JUN21", "  3    ", "GRU", "0100-0300", "MAO", "0500-0400")
    assert imported(tmp_path, f"2UZZ\n{leg}\n", "airline=ZZ")[1] == [("ZZ0001-0601-GRU", "2021-06-01 22:00", 240)]


@pytest.mark.parametrize(
    ("text", "setting", "message"),
    [
        (VRA, "airline=AAB", "no scheduled flight of 'AAB'"),
        (VRA.replace("17/02/2018", "02/17/2018"), "airline=AAA", "row 5: the dates are month first"),
        (VRA, "fleet=[]", "airline=CODE is required"),
        ("a,b\n1,2\n", "airline=AAA", "not ANAC VRA"),
    ],
)
def test_what_cannot_be_imported_exits_2(tmp_path, capsys, text, setting, message):
    (tmp_path / "source.csv").write_text(text)
    assert main(["import", f"source={tmp_path / 'source.csv'}", setting, f"out={tmp_path / 'out'}"]) == 2
    assert message in capsys.readouterr().err and not (tmp_path / "out").exists()


@pytest.mark.parametrize(("end", "begins_away"), [("2022-01-31", False), ("2022-02-10", True)])
def test_an_estimated_member_begins_away_only_with_a_legal_way_home(tmp_path, end, begins_away):
    rows = [f"AAA;{n};E195;SBKP;30/01/2022 23:20;31/01/2022 00:20;;S{n:03}" for n in range(20)]
    text = "\n".join([QUERY.splitlines()[0], *rows, "AAA;99;E195;SBDB;30/01/2022 15:00;30/01/2022 17:00;;SBKP"])
    instance, _ = imported(tmp_path, text, "airline=AAA", f"end={end}")
    assert any(member.start_airport == "SBDB" for member in instance.crew) == begins_away
    assert not home_lines(pack(instance))["violation_penalty"].any()


def test_mixed_aircraft_get_their_classes_by_fleet_unless_the_user_gives_them(tmp_path):
    instance, _ = imported(tmp_path, REGISTER, "airline=AAA")
    assert {each.fleet: instance.class_of(each.fleet) for each in instance.flights} == {
        "AT72": "turboprop",
        "E195": "jet",
    }
    (tmp_path / "again").mkdir()
    instance, _ = imported(tmp_path / "again", REGISTER, "airline=AAA", "aircraft_class={AT72:piston}")
    assert (instance.fleet_classes, instance.aircraft_class) == ({"AT72": "piston"}, "jet")


def test_a_full_complement_goes_by_the_aircraft_and_pilots_by_their_family(tmp_path):
    rows = [("B738", 186, "PASSAGEIROS"), ("B38M", 0, "CARGA"), ("AT76", 70, "PASSAGEIROS"), ("C208", 9, "PASSAGEIROS")]
    text = "ICAO;Voo;Equip;Assentos;Origem;Partida Prevista;Chegada Prevista;Tipo;Destino\n" + "".join(
        f"AAA;{n};{kind};{seats};SBKP;10/01/2022 1{n}:00;10/01/2022 1{n}:50;REGULAR DE {load};SBRJ\n"
        for n, (kind, seats, load) in enumerate(rows)
    )
    instance, _ = imported(tmp_path, text, "airline=AAA", "complement=full")
    assert [(each.seats["first_officer"], each.seats.get("attendant")) for each in instance.flights] == [
        (1, 4),
        (1, None),
        (1, 2),
        (1, None),
    ]
    fleets = {rank: {each.fleets for each in instance.crew if each.rank == rank} for rank in instance.ranks}
    assert fleets["captain"] == {frozenset(each) for each in (["B738", "B38M"], ["AT76"], ["C208"])}
    assert fleets["attendant"] == {frozenset()}


def test_the_week_after_the_horizon_is_kept_for_riding(tmp_path):
    instance, _ = imported(tmp_path, REGISTER, "airline=AAA", "fleet=E195", "start=2022-01-09", "end=2022-01-22")
    later = [each for each in instance.flights if each.departure >= instance.horizon.end]
    assert [instance.horizon.day(each.departure) for each in later] == list(range(14, 21))
    assert not any(each.seats or each.deadhead_only for each in later)


def test_an_import_leaves_unsaid_what_depends_on_the_real_crew(tmp_path):
    instance, _ = imported(tmp_path, REGISTER, "airline=AAA", "fleet=E195")
    assert not instance.starts_rested and date(2022, 7, 9) in instance.holidays_at("SBKP")
    (tmp_path / "out" / "crew.csv").write_text("crew,base,rank\n1,SBKP,CMT\n2,SBKP,COP\n")
    with pytest.raises(InputError, match="no complement says how many"):
        load(tmp_path / "out")


def test_an_import_carries_its_rules(tmp_path):
    (tmp_path / "source.txt").write_text(QUERY, "utf-8")
    (tmp_path / "ours.yaml").write_text("defaults: [rbac117b]\ndays_off: 12\n")
    paths = {"source": "source.txt", "out": "out", "rules": "ours.yaml"}
    assert main(["import", "airline=AAA", *(f"{key}={tmp_path / name}" for key, name in paths.items())]) == 0
    rules = load(tmp_path / "out").rules
    assert (rules["name"], rules["days_off"], rules["max_landings"]) == ("ours", 12, 9)


def test_a_wide_body_with_no_seats_given_gets_a_wide_bodys_attendants(tmp_path):
    instance, _ = imported(tmp_path, QUERY.replace("E195", "B77W"), "airline=AAA", "complement=full")
    assert instance.flights[0].seats["attendant"] == 8


def test_an_airport_is_taken_by_its_code_where_the_file_gives_its_name_too(tmp_path):
    header, row = QUERY.replace("SBRJ", "KMIA").splitlines()
    text = f"{header};Aeroporto Origem;Aeroporto Destino\n{row};VIRACOPOS - CAMPINAS;MIAMI INTERNATIONAL\n"
    [flight] = imported(tmp_path, text, "airline=AAA")[0].flights
    assert (flight.origin, flight.destination, flight.international) == ("SBKP", "KMIA", True)


def test_a_refusal_names_the_missing_column(tmp_path, capsys):
    (tmp_path / "source.csv").write_text(QUERY.replace(";Voo;", ";Etapa;"))
    assert main(["import", f"source={tmp_path / 'source.csv'}", "airline=AAA", f"out={tmp_path / 'out'}"]) == 2
    assert capsys.readouterr().err.endswith("no column for the number (such as 'Número Voo')\n")


def test_an_airport_under_both_its_codes_is_one(tmp_path):
    back = "AAA;0056;E195;SDU;31/01/2022 08:00;31/01/2022 09:00;REGULAR DE PASSAGEIROS;SBKP\n"
    instance, _ = imported(tmp_path, QUERY + back, "airline=AAA")
    assert instance.flights[0].destination == instance.flights[1].origin and len(instance.airports) == 2


def test_rotations_are_estimated_by_aircraft_type_and_marked(tmp_path, capsys):
    legs = [
        ("0001", "E195", "SBKP", "08:00", "09:00", "SBRJ"),
        ("0002", "E195", "SBKP", "08:10", "09:10", "SBRJ"),
        ("0003", "AT72", "SBKP", "07:30", "08:50", "SBRJ"),
        ("0004", "E195", "SBRJ", "09:20", "10:20", "SBCF"),  # no aircraft is ready yet
        ("0002", "E195", "SBRJ", "09:30", "10:30", "SBVT"),  # the one with its number
        ("0005", "E195", "SBRJ", "09:40", "10:40", "SBKP"),
        ("0006", "AT72", "SBRJ", "15:00", "16:00", "SBKP"),
    ]
    rows = (
        f"AAA;{n};{fleet};{a};30/01/2022 {leaves};30/01/2022 {lands};;{b}\n" for n, fleet, a, leaves, lands, b in legs
    )
    made, _ = imported(tmp_path, QUERY.splitlines(keepends=True)[0] + "".join(rows), "airline=AAA")
    rotations = {
        tail: [f.number[-1] for f in made.flights if f.aircraft == tail] for tail in {f.aircraft for f in made.flights}
    }
    assert sorted(map("".join, rotations.values())) == ["15", "22", "36", "4"]
    assert all(flight.has_estimated_aircraft for flight in made.flights)
    assert "estimated the rotations of 4 aircraft" in capsys.readouterr().out
