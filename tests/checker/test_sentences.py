from string import Formatter

from crewsched.checker.rules.sentences import SENTENCES
from crewsched.checker.verdict import RULE_NAMES
from crewsched.model.instance import Activity

from builders import at, flight, found, member, round_trip


def test_every_rule_has_a_sentence_with_the_same_facts_in_both_languages():
    assert {key.partition("/")[0] for key in SENTENCES} == set(RULE_NAMES)
    for sentence in SENTENCES.values():
        english, portuguese = ({name for _, name, *_ in Formatter().parse(text)} - {None} for text in sentence)
        assert english == portuguese


def test_flights_during_a_vacation_are_named_with_it():
    flights = [each for day in (1, 3, 4) for each in round_trip(day)]
    [violation] = found("off_before_rest_ends", flights, who=member(activities=(Activity(at(1), at(6), "vacation"),)))
    names = ", ".join(each.id for each in flights)
    assert violation.actual == f"flights {names}"
    assert violation.sentence == (
        f"The member has flights {names} during the vacation, which lasts from 2021-04-02 00:00 to 2021-04-07 00:00.",
        f"O tripulante tem voos {names} durante férias, de 2021-04-02 00:00 a 2021-04-07 00:00.",
    )


def test_an_overlap_is_not_a_negative_duration():
    [violation] = found("min_connection", [flight("AB", 0, "10:00"), flight("BA", 0, "10:40")])
    assert violation.actual == "0h00 (an overlap of 0h20)"
    assert violation.sentence.english.endswith("leaves 0h20 before the one before it lands.")
