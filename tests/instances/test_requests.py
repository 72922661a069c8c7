"""The table of requests, as people write it."""

import pytest

from crewsched import InputError, load
from crewsched.instances.writing import write_instance
from crewsched.model.requests import Request

FLIGHTS = """flight,origin,departure,destination,arrival
1,SBGR,2027-03-01 08:00,SBRF,2027-03-01 11:00
2,SBRF,2027-03-20 08:00,SBGR,2027-03-20 11:00
"""
ENGLISH = """crew,date,weight,kind,until,value
ana,2027-03-02,,,,
ana,2027-03-02,3,off,2027-03-04,
ana,2027-03-02,,report_after,2027-03-04,09:00
ana,2027-03-02,,release_by,,18:30
ana,2027-03-02,,home,2027-03-03,
ana,2027-03-02,,off_in_a_row,2027-03-15,4
ana,2027-03-02,,layover,2027-03-15,SBRF
ana,2027-03-02,,no_layover,,SBRF
"""
PORTUGUESE = """Tripulante;Data;Peso;Tipo;Até;Valor
ana;02/03/2027;;;;
ana;02/03/2027;3;Folga;04/03/2027;
ana;02/03/2027;;Apresentação após;04/03/2027;9h
ana;02/03/2027;;Liberação até;;18h30
ana;02/03/2027;;Em casa;03/03/2027;
ana;02/03/2027;;Folgas seguidas;15/03/2027;4
ana;02/03/2027;;Pernoite;15/03/2027;rec
ana;02/03/2027;;Sem pernoite;;REC
"""
EXPECTED = (
    Request(1),
    Request(1, 3, "off", 3),
    Request(1, 1, "report_after", 3, 540),
    Request(1, 1, "release_by", 1, 1110),
    Request(1, 1, "home", 2),
    Request(1, 1, "off_in_a_row", 14, 4),
    Request(1, 1, "layover", 14, airport="SBRF"),
    Request(1, 1, "no_layover", airport="SBRF"),
)


def loaded(folder, requests, crew="crew,base,prioridade\nana,SBGR,2\n"):
    for name, text in {"flights": FLIGHTS, "crew": crew, "requests": requests}.items():
        (folder / f"{name}.csv").write_text(text, "utf-8")
    return load(folder)


@pytest.mark.parametrize("text", [ENGLISH, PORTUGUESE], ids=["en", "pt"])
def test_every_kind_is_read_and_written_again(tmp_path, text):
    made = loaded(tmp_path, text)
    assert (made.crew[0].requests, made.crew[0].priority) == (EXPECTED, 2)
    write_instance(tmp_path / "copy", made)
    assert load(tmp_path / "copy").crew == made.crew


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ("sleep_in,,", r"column 'kind': 'sleep_in' is none of off \(folga\), report_after \(apresentação após\)"),
        ("off,2027-03-01,", "column 'until': 2027-03-01 is before the date, 2027-03-02"),
        ("off,2072-03-04,", "column 'until': the request covers 16,440 days; the limit is 366"),
        ("report_after,,", "column 'value': is empty"),
        ("report_after,,25:00", "column 'value': '25:00' is not a time of day"),
        ("release_by,,2027-03-02 10:00", "column 'value': .* is not a time of day"),
        ("off_in_a_row,2027-03-04,4", "column 'value': 4 days in a row do not fit from date to until, which cover 3"),
        ("layover,,", "column 'value': is empty"),
        ("home,,SBRF", "column 'value': a request of the kind home has no value"),
        (",,SBRF", "column 'value': is filled, but the request's kind is not given"),
    ],
)
def test_a_faulty_request_is_named_by_its_row_and_column(tmp_path, cells, message):
    with pytest.raises(InputError, match=f"requests.csv, row 2, {message}"):
        loaded(tmp_path, f"crew,date,kind,until,value\nana,2027-03-02,{cells}\n")


def test_kinds_under_an_unknown_heading_never_become_days_off(tmp_path):
    with pytest.raises(InputError, match="column 'Categoria': it is not read, and the table has no 'kind'"):
        loaded(tmp_path, "crew,date,Categoria\nana,2027-03-02,em casa\n")


def test_an_airport_that_no_flight_uses_gets_a_warning(tmp_path):
    notes = loaded(tmp_path, "crew,date,kind,value\nana,2027-03-02,layover,SBRFF\n").notes
    assert any("row 2: no flight uses the airport SBRFF; did you mean 'SBRF'?" in note for note in notes)
