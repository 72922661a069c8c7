"""The table `expiries`: the last day on which a member's licence, medical or qualification is valid."""

from collections import defaultdict
from dataclasses import replace

from crewsched.instances.spellings import Spellings
from crewsched.model.instance import Expiry, Instance, Member
from crewsched.tables.names import Names
from crewsched.tables.periods import day_in
from crewsched.tables.rows import Row, Table
from crewsched.tables.vocabulary import DOCUMENTS, slug, suggestion


def with_expiries(instance: Instance, table: Table, spelt: Spellings) -> Instance:
    names = Names.of_crew(instance)
    expiries = defaultdict(list)
    first_rows = dict[tuple[str, str, str], int]()
    for row in table:
        member = instance.member_by_id.get(row.known("crew", names, "crew member"))
        day = day_in(row, "date", instance.horizon)
        word = row.text("what", required=True)
        if member and word and (what := _what(instance, member, row, word, spelt)):
            first = first_rows.setdefault((member.id, *what), row.number)
            if first != row.number:
                row.fault(
                    "what", f"{member.id}'s {word} is also in {table.source.row_name(first)}; keep the valid date"
                )
            expiries[member.id].append(Expiry(day, *what))
    return replace(instance, crew=tuple(replace(m, expiries=tuple(sorted(expiries[m.id]))) for m in instance.crew))


def _what(instance: Instance, member: Member, row: Row, word: str, spelt: Spellings) -> tuple[str, str] | None:
    """The kind and name of what expires. An unknown word is refused, or the member would fly on past the date."""
    if slug(word) in DOCUMENTS:
        return DOCUMENTS[slug(word)], ""
    held = {
        "fleet": (instance.fleets | member.fleets) - {""},
        "airport": {code for code, airport in instance.airports.items() if airport.restricted} | member.airports,
        "rank": {member.rank, *member.also_ranks},
    }
    meant = {
        "fleet": spelt.fleets[row.code("what")],
        "airport": spelt.airports[row.code("what")],
        "rank": row.rank(word),
    }
    kinds = [kind for kind, name in meant.items() if name in held[kind]]
    if len(kinds) == 1:
        return kinds[0], meant[kinds[0]]
    if kinds:
        row.fault("what", f"'{word}' may be the {' or the '.join(kinds)} of that name; rename one")
    else:
        hint = suggestion(word, [*DOCUMENTS.values(), *(name for each in held.values() for name in sorted(each))])
        row.fault(
            "what", f"'{word}' is not licence, medical, a fleet, a restricted airport or a rank of {member.id}{hint}"
        )
    return None
