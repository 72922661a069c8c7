"""Nothing that a planner supplies goes unread without a word, and one thing has one identity."""

import re
import zipfile
from datetime import date, datetime

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900

from crewsched import InputError, check, load
from crewsched.cli.main import main
from crewsched.config.reading import read_config
from crewsched.instances.weekly import as_weekdays
from crewsched.tables import workbooks
from crewsched.tables.moments import as_moment
from crewsched.tables.text_files import decoded
from crewsched.tables.writing import escaped, unescaped

from builders import read_stored_instance

FLIGHTS = """flight,origin,departure,destination,arrival,fleet
1,GRU,2027-03-02 10:00,SDU,2027-03-02 11:00,A320
2,SDU,2027-03-02 12:00,GRU,2027-03-02 13:00,A-320
"""
HEAD = "start: 2027-03-01\nend: 2027-03-07\n"
HISTORY = "crew,activity,origin,destination,start,end\n"
VACATION = [("crew", "kind", "start", "end"), ("00123", "vacation", date(2027, 3, 1), date(2027, 3, 5))]


@pytest.fixture
def folder(tmp_path):
    def with_files(**texts):
        files = {"flights_csv": FLIGHTS, "crew_csv": "crew,base,name\n00123,GRU,João\n", "instance_yaml": HEAD} | texts
        for name, text in files.items():
            (tmp_path / ".".join(name.rsplit("_", 1))).write_text(text, "utf-8")
        return tmp_path

    return with_files


def save(path, **sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for title, rows in sheets.items():
        sheet = workbook.create_sheet(title)
        sheet.sheet_state = "hidden" if title == "old" else "visible"
        for row in rows:
            sheet.append(row)
    workbook.save(path)


def periods_in(instance):
    text = instance.horizon.text
    return [(each.kind, text(each.start)[8:], text(each.end)[8:]) for each in instance.crew[0].activities]


@pytest.mark.parametrize(
    "name",
    ["activity.csv", "atividades_marco.csv", "atividades - Copia.csv", "activities.csv.txt", "activities", "x.dat"],
)
@pytest.mark.parametrize(
    "text", ["crew,kind,start,end\n00123,off,2027-03-02,2027-03-02\n", "Nome;De;Até\nJoão;1/3/27;5/3/27\n"]
)
def test_activities_under_any_other_name_are_refused_unless_ignored(folder, name, text):
    (folder() / name).write_text(text, "utf-8")
    with pytest.raises(InputError, match=re.escape(f"{name}: ")):
        load(folder())
    assert load(folder(instance_yaml=f"{HEAD}ignore: ['{name}']\n")).crew[0].activities == ()


def test_every_unread_table_is_refused_by_name_but_not_in_a_stored_run(folder):
    given = "crew,kind,start,end\n00123,off,2027-03-03,2027-03-03\n"
    duty = "crewId,startTime,endTime\n00123,2027-03-02 08:00,2027-03-02 17:00\n"
    path = folder(activities_csv=given, backup_csv=given, old_csv=FLIGHTS, hotels_tsv="Ibis\n", groundDuty_txt=duty)
    with pytest.raises(InputError) as raised:
        load(path)
    for name in ("backup.csv", "old.csv", "hotels.tsv", "groundDuty.txt"):
        assert f"{name}: this table is not read" in str(raised.value)
    assert len(read_stored_instance(path).crew[0].activities) == 1


def test_prose_empty_files_rule_files_and_our_own_files_are_no_tables(folder):
    prose = "We fly on Tuesday, as we agreed at the last meeting.\nAsk the chief pilot, who knows the rest.\n"
    path = folder(notes_txt=prose, empty_csv="\n", ours_yaml="days_off: 11\n", uncovered_csv="flight_id,seat\n1,a\n")
    assert load(path).notes[-1] == f"Not read: {path / 'empty.csv'}; {path / 'notes.txt'}"


@pytest.mark.parametrize("name", ["roster", "history"])
def test_an_exports_workbook_is_a_roster_with_all_its_sheets(folder, name):
    header = ("crew", "activity", "flight_id", "origin", "destination", "start", "end")
    month = 2 if name == "history" else 3
    rows = [header, ("00123", "off", "", "", "", date(2027, month, 27), date(2027, month, 28))]
    save(folder() / f"{name}.xlsx", totais=[("tripulante", "horas"), ("00123", 0)], roster=rows)
    assert load(folder()).has_history == (name == "history")


@pytest.mark.parametrize("name", ["escala_csv", "roster_csv"])
def test_last_months_roster_under_another_name_is_refused_and_this_months_is_not(folder, name):
    roster = "crew,activity,flight_id,start,end\n00123,off,,2027-{0}-02 00:00,2027-{0}-03 00:00\n"
    assert not load(folder(**{name: roster.format("03")})).has_history
    with pytest.raises(InputError, match="name it history"):
        load(folder(**{name: roster.format("02")}))


def test_activities_in_a_file_called_roster_are_refused(folder):
    save(folder() / "roster.xlsx", ferias=[row[:1] + row[2:] for row in VACATION])
    with pytest.raises(InputError, match="sheet 'ferias': this table is not read"):
        load(folder())


def test_a_misspelt_rank_in_the_complement_is_refused_but_in_a_runs_own_copy(folder):
    head = f"{HEAD}complement: {{captain: 1, first_oficer: 1}}\n"
    with pytest.raises(InputError, match="no member holds the rank 'first_oficer'; did you mean 'first_officer'"):
        load(folder(instance_yaml=f"format_version: 1\n{head}"))
    assert any("first_oficer" in note for note in read_stored_instance(folder(instance_yaml=head)).notes)


def test_a_hidden_sheet_or_one_of_another_table_is_refused_by_name(folder):
    save(folder() / "atividades.xlsx", new=VACATION, old=[VACATION[0], ("00123", "off", date(2027, 3, 6))])
    with pytest.raises(InputError, match=re.escape("'new' and 'old' (hidden)")):
        load(folder())
    save(folder() / "atividades.xlsx", new=VACATION, cma=[("crew", "what", "date"), ("00123", "medical", "1/3/27")])
    with pytest.raises(InputError, match="sheet 'cma': this table is not read"):
        load(folder())


def test_a_title_with_a_date_is_not_taken_for_a_row(folder):
    assert len(load(folder(requests_csv="Emitido em;01/02/2027\ncrew;date\n123;03/03/2027\n")).crew[0].requests) == 1


def test_a_formula_with_no_value_is_refused(folder):
    path = folder()
    (path / "crew.csv").unlink()
    save(path / "crew.xlsx", crew=[("crew", "base", "hours_year"), ("00123", "GRU", "=700+99")])
    with pytest.raises(InputError, match="row 2, column 'hours_year': holds a formula with no saved value"):
        load(path)


def test_an_ods_workbook_is_read(folder):
    def cell(value):
        kind = (
            f'office:value-type="date" office:date-value="{value}"'
            if isinstance(value, date)
            else 'office:value-type="string"'
        )
        return f"<table:table-cell {kind}><text:p>{value}</text:p></table:table-cell>"

    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    rows = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in VACATION)
    sheet = f'<table:table table:name="a">{rows}</table:table>'
    body = f"<office:body><office:spreadsheet>{sheet}</office:spreadsheet></office:body>"
    with zipfile.ZipFile(folder() / "activities.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f"<office:document-content {spaces}>{body}</office:document-content>")
    assert periods_in(load(folder())) == [("vacation", "01 00:00", "06 00:00")]


@pytest.mark.parametrize(
    ("start", "end", "period"),
    [
        (date(2027, 3, 3), date(2027, 3, 5), ("03 00:00", "06 00:00")),
        (date(2027, 3, 3), None, ("03 00:00", "04 00:00")),
        (datetime(2027, 3, 3), datetime(2027, 3, 3), ("03 00:00", "04 00:00")),
        (datetime(2027, 3, 3, 14), date(2027, 3, 5), ("03 14:00", "06 00:00")),
        ("03/03/2027 00:00", "05/03/2027 23:59", ("03 00:00", "06 00:00")),
        ("03/03/2027 00:00", "05/03/2027 24:00", ("03 00:00", "06 00:00")),
        ("03/03/2027 00:00", "05/03/2027 00:00", ("03 00:00", "05 00:00")),
    ],
)
def test_free_time_as_people_give_it(folder, start, end, period):
    save(folder() / "activities.xlsx", a=[VACATION[0], ("00123", "Folga", start, end)])
    assert periods_in(load(folder())) == [("off", *period)]


@pytest.mark.parametrize(
    "text",
    [
        *("02MAR27 0705", "20270302 07:05", "02/03/2027 - 07:05", "02/03/2027 às 07:05", "2/3/27 07:05 hs"),
        *("2/3/27 07.05", "01/03/2027 07:05+1", "01/03/2027 07:05 (+1)", "01/03/2027 07:05 D+1", "01/03/2027 31:05"),
    ],
)
def test_more_moments_as_people_type_them(text):
    assert as_moment(text).as_datetime() == datetime(2027, 3, 2, 7, 5)


@pytest.mark.parametrize(
    "text", ["12345..", "1,2,3,4,5", 12345, "1111100", "1-5", "Seg-Sex", "2ª a 6ª", "STQQS..", "mon tue wed thu fri"]
)
def test_days_of_operation(text):
    assert as_weekdays(text) == {1, 2, 3, 4, 5}


def test_a_time_of_24_hours_or_more_keeps_its_day_in_any_format(folder):
    workbook = openpyxl.Workbook()
    workbook.active.append(["crew", "kind", "start_date", "start_time", "end_date", "end_time"])
    workbook.active.append(["123", "ferias", date(2027, 3, 3), 0, date(2027, 3, 4), 1])
    workbook.active.append(["123", "curso", date(2027, 3, 6), 0.875, None, 1.125])
    for shown, epoch in [
        ("hh:mm", CALENDAR_WINDOWS_1900),
        ("[h]:mm", CALENDAR_WINDOWS_1900),
        ("h:mm AM/PM", CALENDAR_MAC_1904),
    ]:
        workbook.epoch = epoch
        for cell in ("D2", "F2", "D3", "F3"):
            workbook.active[cell].number_format = shown
        for suffix in (".xlsx", ".xls"):  # the second is read by the other library, which goes by the content
            path = folder() / f"activities{suffix}"
            workbook.save(path)
            assert periods_in(load(folder())) == [
                ("vacation", "03 00:00", "05 00:00"),
                ("training", "06 21:00", "07 03:00"),
            ]
            path.unlink()


def test_a_dated_timetable_that_names_its_weekly_pattern_is_not_expanded(folder):
    header, *rows = FLIGHTS.splitlines()
    text = "\n".join([f"{header},frequencia,inicio,fim", *(f"{row},1234567,1/3/27,7/3/27" for row in rows)])
    assert len(load(folder(flights_csv=text)).flights) == 2


@pytest.mark.parametrize("name", ["123", "123.0", "joao"])
def test_a_member_is_found_without_zeros_or_by_name_and_an_airport_by_either_code(folder, name):
    history = f"crew,activity,origin,destination,start,end\n{name},flight,SBGR,SBRJ,2027-02-28 10:00,2027-02-28 11:00\n"
    instance = load(
        folder(
            history_csv=history,
            airports_csv="airport,Restrição\nSBRJ,1\n",
            expiries_csv=f"crew,what,date\n{name},SBRJ,2027-03-01\n{name},a 320,2027-03-01\n",
            on_call_csv="base,rank,kind,start,end,count\nSBGR,CMT,SA,2027-03-04 08:00,2027-03-04 14:00,1\n",
        )
    )
    [member] = instance.crew
    assert (member.start_airport, [each.name for each in member.expiries]) == ("SDU", ["SDU", "A320"])
    assert instance.airport("SDU").restricted and instance.on_call[0].base == "GRU" and instance.fleets == {"A320"}


def test_an_airline_maps_its_own_columns_and_codes_for_its_rosters_too(folder):
    head = f"{HEAD}complement: {{P1: 1}}\ncodes: {{P1: captain, DO: off}}\ncolumns: {{RE: crew, crew: {{Cat: rank}}}}\n"
    instance = load(folder(instance_yaml=head, crew_csv="RE,base,Cat\n7,GRU,P1\n"))
    roster = [{"RE": "7", "activity": "DO", "flight_id": "", "start": "1/3/27", "end": "7/3/27"}]
    assert instance.ranks == ("captain",) and check(instance, roster).legal


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"crew_csv": "crew,base,rnak\n1,GRU,copiloto\n"}, "columns: {rnak: rank}"),
        ({"crew_csv": "crew,base,Habilitação\n1,GRU,A320\n"}, "has no 'fleets'"),
        ({"crew_csv": "crew,base,Total de horas (ano)\n1,GRU,799\n"}, "has no 'hours_year'"),
        ({"ferias_csv": "Colaborador,Saída,Volta\n123,1/3/27,5/3/27\n"}, "ferias.csv: this table is not read"),
        ({"activities_json": "[]"}, "activities.json: this is not read; save it as activities.csv"),
        ({"crew_csv": "crew,base,rank\n1,GRU,captain\n2,GRU,\n"}, "row 3, column 'rank': is empty"),
        ({"crew_csv": "crew,base,rank\n1,GRU,CMT\n2,GRU,COP\n"}, "Add complement: {captain: 1, first_officer: 1}"),
        ({"crew_csv": "crew,base,rank\n1,GRU,CMS\n"}, "Add complement: {captain: 1, attendant: N}"),
        ({"instance_yaml": "complement: {captain: 1, first_officer: 1}\n"}, "no row gives a rank"),
        ({"crew_csv": "1,GRU\ncrew,base\n2,GRU\n"}, "row 1: this is a row of the table, above its header"),
        (
            {"flights_csv": FLIGHTS.replace("fleet", "Modelo"), "crew_csv": "crew,base,fleets\n1,GRU,A320\n"},
            "columns: {Modelo: fleet}",
        ),
        ({"instance_yaml": "aircraft_class: {A32O: jet, default: piston}\n"}, "and A320 would be piston"),
        ({"airports_csv": "airport,restricted\nSDU0,1\n"}, "did you mean 'SDU'?"),
        (
            {"airports_csv": "airport,restricted\nSDU,0\nSBRJ,1\n"},
            "SDU and SBRJ are one airport, and their rows differ",
        ),
        ({"instance_yaml": "timezone: Etc/GMT-3\n"}, "did you mean 'America/Sao_Paulo'?"),
        ({"history_csv": f"{HISTORY}123,off,,,30/1/27,31/1/27\n"}, "a month or more before 2027-03-01"),
        (
            {
                "crew_csv": "crew,base\nC1,GRU\nC2,GRU\nAna Araujo,GRU\n",
                "history_csv": f"{HISTORY}C1,off,,,28/2/27,28/2/27\nAna Arujo,off,,,28/2/27,28/2/27\n",
            },
            "'Ana Arujo' is not in the crew list, and Ana Araujo has no row",
        ),
        (
            {
                "crew_csv": "crew,base\nC1,GRU\nC2,GRU\nC3,GRU\n",
                "history_csv": HISTORY + "".join(f"{name},off,,,28/2/27,28/2/27\n" for name in ("C1", "77", "78")),
            },
            "most of whom have no row",
        ),
        ({"airports_csv": "airport,city\nGRU,SAO\nSBRJ,Sao\n"}, "row 3, column 'city': SDU is 343 km from GRU"),
        ({"airports_csv": "airport,city\nSDU,GRU\n"}, "enter the road transfer as a deadhead_only flight"),
        ({"activities_csv": "crew,kind,date,Dias\n123,ferias,1/3/27,5\n"}, "has no 'end'"),
        ({"activities_csv": "crew,kind,start,end\n123,leave,1/3/27,\n"}, "column 'end': is empty"),
        ({"instance_yaml": "columns: {RE: crow}\n"}, "'crow' is no column; did you mean 'crew'?"),
        ({"instance_yaml": "complement: {COP: 1, copiloto: 1}\n"}, "one rank under two names"),
        (
            {"activities_csv": "crew,kind,start,start_time,end\n123,off,3/3/27 08:00,09:00,4/3/27\n"},
            "two different times",
        ),
    ],
)
def test_what_could_hide_a_limit_is_refused(folder, files, message):
    with pytest.raises(InputError, match=re.escape(message)):
        load(folder(**files))


@pytest.mark.parametrize(
    ("files", "note"),
    [
        (
            {"crew_csv": "crew,base,rank\n1,GRU,CMT\n2,GRU,COP\n", "instance_yaml": "complement: {captain: 1}\n"},
            "No flight has a seat for the rank first_officer",
        ),
        (
            {
                "crew_csv": "crew,base\nC016,GRU\nC018,GRU\n",
                "history_csv": f"{HISTORY}C016,off,,,28/2/27,28/2/27\nC017,off,,,28/2/27,28/2/27\n",
            },
            "no row for C018, who start rested",
        ),
        ({"crew_csv": "crew,base,fleets\n1,GRU,A320/B738\n"}, "no flight has the fleet B738"),
        ({"ferias_pdf": "%PDF"}, "ferias.pdf"),
        ({"crew_csv": "crew,base,\n1,GRU,799\n"}, "column 3 has no heading"),
        ({"instance_yaml": "complement: {captain: 1, purser: 1}\n"}, "no member holds"),
    ],
)
def test_other_doubts_are_told(folder, files, note):
    assert [each for each in load(folder(**files)).notes if note in each]


@pytest.mark.parametrize("encoding", ["cp1252", "cp850", "mac_roman"])
@pytest.mark.parametrize("text", ["João Araújo;Conceição", "Fábio;Márcia", "José;André", "Função;Início;Antônio"])
def test_excels_encodings_are_told_apart(text, encoding):
    assert decoded(text.encode(encoding), "") == text


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_one_accent_in_a_small_file_is_read_right(encoding):
    for word in ("Conceição", "João", "José", "Férias", "FUNÇÃO", "Inês", "Luís", "Márcia", "Érica", "Sônia", "Simões"):
        text = f"crew,base\r\n{word},GRU\r\n"
        assert decoded(text.encode(encoding), "") == text


def test_a_file_in_two_encodings_is_refused_at_the_row():
    with pytest.raises(InputError, match=r"crew.csv, row 2: .* save the file as UTF-8"):
        decoded("name\nJoão Conceição\n".encode() + "José\n".encode("cp1252"), "crew.csv")


def test_a_message_does_not_repeat_a_huge_cell(folder):
    for text in (f"crew,base,hours_year\n1,GRU,{'x' * 100_000}\n", f"crew,base\n1,{'x' * 100_000}\n"):
        with pytest.raises(InputError, match="row 2") as raised:
            load(folder(crew_csv=text))
        assert len(str(raised.value)) < 2000


def test_empty_rows_do_not_count_toward_the_limit(folder):
    assert len(load(folder(flights_csv=FLIGHTS + ",,,,,\n" * 1_100_000)).flights) == 2


def test_a_sheet_that_would_pass_a_workbooks_row_limit_is_refused(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(workbooks, "MOST_ROWS", 5)
    assert main(["template", f"out={tmp_path}"]) == 2 and "more than 5 rows" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("text", ["=1+1", "'=1+1", "''@x", "-x", "+55", "-1.5", "'tis", "d'Ávila"])
def test_any_text_reads_back_from_csv_as_it_was(text):
    assert unescaped(escaped(text)) == text and not re.match(r"[=@]|[+-]\D", escaped(text))


@pytest.mark.parametrize(
    ("key", "figure", "message"),
    [
        ("rest", "[[720, 12], [.inf, 24]]", 'for hours write "12:00"'),
        ("night_flight", "[18, 6]", 'for hours write "18:00"'),
        ("max_block_year", "48.000", "write 48000"),
        ("brief", "045", "write 45"),
        ("max_duty", "", "is blank"),
    ],
)
def test_an_unlikely_figure_is_refused_with_its_likely_meaning(tmp_path, key, figure, message):
    (tmp_path / "ours.yaml").write_text(f"{key}: {figure}\n")
    for setting in (f"rules={tmp_path / 'ours.yaml'}", f"rules.{key}={figure.replace('.inf', 'inf')}"):
        with pytest.raises(InputError, match=re.escape(message)):
            read_config([setting])


def test_a_cost_with_a_thousands_mark_is_refused():
    with pytest.raises(InputError, match="write 1500"):
        read_config(["costs.salary=1.500"])


def test_inspect_shows_what_was_understood(folder, capsys):
    path = folder(crew_csv="Matrícula;Base;Função;Obs\n1;GRU;CMT;x\n", activities_csv="crew,kind,date\n1,FR,3/3/27\n")
    assert main(["inspect", f"instance={path}"]) == 0
    printed = capsys.readouterr().out
    for line in ("crew.csv, 1 rows", "Matrícula -> crew", "Crew, captain: GRU 1", "Activities: off 1", "not used: Obs"):
        assert line in printed


def test_a_day_number_beside_its_time_is_that_moment(folder):
    given = "crew,kind,start_date,start_time,end_date,end_time\n123,off,46449,00:00,46450,00:00\n"
    assert periods_in(load(folder(activities_csv=given))) == [("off", "03 00:00", "04 00:00")]


def test_a_date_cell_that_only_might_be_swapped_is_read_and_told(folder):
    save(folder() / "expiries.xlsx", a=[("crew", "what", "date"), ("123", "medical", date(2027, 5, 3))])
    instance = load(folder())
    assert instance.crew[0].expiries[0].day == 63 and "may have swapped" in instance.notes[-1]
