"""Which pay set applies, and what an airline may change in it."""

import shutil

import pytest

import crewsched
from crewsched import InputError
from crewsched.config.paths import CONF
from crewsched.config.reading import read_config
from crewsched.instances.writing import write_instance
from crewsched.storage.signatures import differences, fingerprints_of, signature_of

from builders import flight, instance, member, round_trip

PLAIN = instance(round_trip(0))
PAID = instance(round_trip(0), [member(), member("bia", rank="attendant")], pay="cct")


def pay_of(made, *overrides):
    return read_config(overrides).costs(made).pay


def with_head(example, text, pay_file=None):
    with (example / "instance.yaml").open("a") as file:
        file.write(text)
    if pay_file is not None:
        (example / "ours.yaml").write_text(pay_file)
    return crewsched.load(example)


def test_the_command_line_overrides_the_instance():
    assert pay_of(PLAIN) is pay_of(PAID, "pay=null") is None
    assert pay_of(PAID) == pay_of(PLAIN, "pay=cct") and pay_of(PAID).of("captain").hourly == 121.62


def test_the_thesiss_algorithm_has_no_pay_and_says_so():
    thesis = "algorithm=thesis"
    assert pay_of(PAID, thesis) is pay_of(PLAIN, "pay=cct", thesis) is pay_of(PAID, thesis, "costs.salary=1") is None
    assert "there is no pay" in read_config([thesis]).pay_notes(PAID)[0]
    assert read_config([thesis]).pay_notes(PLAIN) == []


@pytest.mark.parametrize("setting", ["costs.salary=2000", "costs.by_rank.captain.overnight=9", "costs={salary:2000}"])
def test_a_figure_of_the_thesiss_cost_is_refused_with_pay(setting):
    for made, choice in ((PAID, []), (PLAIN, ["pay=cct"])):
        with pytest.raises(InputError, match=r"^costs\.\w+.*add pay=null"):
            pay_of(made, setting, *choice)
    assert pay_of(PAID, setting, "pay=null") is pay_of(PLAIN, setting) is None


def test_the_prices_of_changes_and_empty_seats_leave_pay_on():
    assert pay_of(PAID, "costs.changed_member=0", "costs.empty_seat=9000") == pay_of(PAID)
    assert pay_of(PAID, "costs={empty_seat:9000}") == pay_of(PAID)


def test_a_file_beside_the_instance_changes_any_figure_by_rank_and_the_command_line_has_the_last_word(example):
    own = (
        'hourly: {comandante: 314.18}\nhotel: 400\nmeals: {supper: null, lunch: {attendant: ["11:30", "13:00", 1, no]}}'
    )
    pay = pay_of(
        with_head(example, "pay: ours.yaml\n", own), "pay.hotel.attendant=250", "pay.on_call_credit.standby=0.5"
    )
    captain, attendant = pay.of("captain"), pay.of("attendant")
    assert (pay.name, captain.hourly, attendant.hourly, captain.hotel, attendant.hotel) == (
        "ours",
        314.18,
        24.32,
        400,
        250,
    )
    assert (captain.meals["lunch"].opens, attendant.meals["lunch"].opens) == (660, 690)
    assert "supper" not in captain.meals and captain.on_call_credit.standby == 0.5


def test_the_sources_say_which_figures_are_floors_guesses_and_the_airlines_own():
    pay = pay_of(PAID, "pay.hourly.captain=300", "pay.hotel=400")
    floors, guesses, own, _ = pay.sources(["captain"]).english.split(". ")[1:]
    assert ("hourly" in floors, "hotels" in guesses, "tickets" in guesses) == (False, False, True)
    assert own == "The airline's own: hourly pay, hotels"
    assert pay.sources(PAID.ranks).english.count("hourly pay for some ranks") == 2


def test_an_unedited_copy_of_the_bundled_set_is_still_floors_and_guesses(tmp_path):
    copy = shutil.copy(CONF / "pay" / "cct.yaml", tmp_path / "a, b.yaml")
    assert pay_of(PLAIN, f"pay={copy}") == pay_of(PAID)


def test_a_rank_that_the_set_or_the_crew_lacks_is_named():
    made = instance(round_trip(0), [member(rank="purser")], pay="cct")
    _, unnamed, unheld = read_config(["pay.hourly.captian=9"]).pay_notes(made)
    assert "no figure for purser" in unnamed and "captian" in unheld


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("guarantee: 54", 'for hours write "54:00"'),
        ("night_premium: 20", "night_premium"),
        ("hotels: 300", "did you mean"),
        ("hotel:", "is blank"),
        ("hotel: no", "must be a number"),
        ("hotel: {captain: -1}", "hotel"),
        ("meals: {brunch: [600, 700, 1, true]}", "overlap"),
        ("meals: 3", "meals"),
        ("defaults: [act]", "neither cct"),
    ],
)
def test_a_fault_in_a_pay_file_is_named(example, text, cause):
    with pytest.raises(InputError, match=r"instance\.yaml") as raised:
        with_head(example, "pay: ours.yaml\n", text)
    assert cause in str(raised.value).lower()


def test_a_figure_without_a_set_is_refused():
    with pytest.raises(InputError, match="add pay=cct"):
        pay_of(PLAIN, "pay.hotel=300")


@pytest.mark.parametrize("holidays", ["[2021-04-02, 2021-04-21]", "02/04/2021 | 21/04/2021", "2021-04-02; 2021-04-21"])
def test_holidays_are_a_list_or_one_cell(example, holidays):
    assert sorted(day.day for day in with_head(example, f"holidays: {holidays}\n").holidays) == [2, 21]


def test_a_copy_of_an_instance_stands_alone_and_keeps_who_needs_a_ticket(example, tmp_path):
    own = with_head(example, "pay: ours.yaml\nholidays: [2021-04-02]\n", "hotel: 400").pay
    flights = [flight("AB", 1, "08:00", seats={}), flight("BA", 1, "10:00", seats={}, deadhead_only=True)]
    write_instance(tmp_path / "copy", instance([*round_trip(0), *flights], pay=own))
    copy = crewsched.load(tmp_path / "copy")
    assert pay_of(copy).default.hotel == 400
    assert [(bool(each.seats), each.deadhead_only) for each in copy.flights[2:]] == [(False, False), (False, True)]


def test_pay_and_limits_tell_a_run_from_one_that_was_stored_before_them():
    def signature(*overrides):
        return signature_of(read_config(overrides).for_instance(PLAIN).values, fingerprints_of(PLAIN, None))

    older = {
        key: each for key, each in signature().items() if not key.startswith(("pay", "limits", "recommend", "fair"))
    }
    assert differences(older, signature()) == []
    assert sorted(differences(older, signature("pay=cct", "limits.cost=9"))) == ["limits.cost", "pay.name"]
    assert differences(signature("pay=cct"), signature("pay=cct", "pay.hotel=1")) == ["pay.hotel"]
