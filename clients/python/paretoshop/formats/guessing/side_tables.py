"""The mappings of work centres, crews, shifts, downtime, setups and progress."""

from collections.abc import Collection
from pathlib import PurePath

from paretoshop.formats.building.centres import FASTEST
from paretoshop.formats.guessing.guess import LOOSE, Guess
from paretoshop.formats.guessing.headers import claim_spare, is_borne_out
from paretoshop.formats.guessing.notation import says_percent
from paretoshop.formats.guessing.route import drop_crewless_operators
from paretoshop.formats.names import loose
from paretoshop.formats.notation.headings import heading
from paretoshop.formats.notation.lists import split_list
from paretoshop.formats.notation.numbers import is_quantity
from paretoshop.formats.notation.weekly import weekday_of
from paretoshop.formats.wording import listed
from paretoshop.formats.words import key_of, known, words_of

# More than this under "Capacity" is as likely to be hours or pieces.
_MOST_LIKELY_MACHINES = 5
_LIKELY_PERCENT = range(50, 151)


def guess_centres(guess: Guess, *, is_joined: bool) -> None:
    roles = guess.roles
    has_both = "machine" in roles and "work_centre" in roles
    if has_both and len(set(guess.texts("work_centre"))) == len(guess.body):
        are_counts = all(
            key_of(t) in known("unlimited") or (t.isdecimal() and len(t) < 3)
            for t in guess.distinct("machine")
        )
        if guess.key("machine") in known("several_machines") and are_counts:
            roles["count"] = roles.pop("machine")
        elif guess.key("machine") in ("name", "id", "code", "no"):
            del roles["machine"]
    if guess.is_guessed("count"):
        has_machines = "machine" in roles and ("work_centre" in roles or not is_joined)
        _weigh_count(guess, has_machines=has_machines)
    if guess.is_guessed("speed"):
        _weigh_speed(guess)
    for role in filter(guess.is_guessed, ("setup", "teardown", "alternative")):
        if guess.is_ticks(role) or not is_borne_out(guess, role, roles[role]):
            del roles[role]
    if not is_joined and roles.keys() == {"work_centre"}:
        roles["machine"] = roles.pop("work_centre")
    drop_crewless_operators(guess)
    if "machine" in roles and "work_centre" in roles and "lists" not in guess.rules:
        lists = [row for row in guess.body if len(split_list(guess.text(row, "machine"))) > 1]
        if lists and guess.key("machine") not in known("several_machines"):
            names = listed(split_list(guess.text(lists[0], "machine")))
            message = f"this was read as {names}. If it is one name, add --lists whole"
            guess.doubt("machine", message, lists[0])
    if limits := [index for index in guess.spare() if guess.says(index, "like_limit")]:
        message = f"the plan is not limited by {listed([guess.titles[index] for index in limits])}"
        remedy = "Give working hours with --shifts, and any loss as a speed"
        guess.doubt(limits[0], f"{message}. {remedy}")
    guess.reserved.update(limits, [i for i in guess.spare() if guess.says(i, "like_name")])


def _weigh_count(guess: Guess, *, has_machines: bool) -> None:
    """A machine's capacity is more likely in hours or in pieces."""
    found, title = heading(guess.titles[guess.roles["count"]]), guess.title("count")
    if guess.tier("count", "count") % LOOSE == 0:
        return
    is_capacity = guess.says("count", "capacity")
    is_in_machines = not known("several_machines").isdisjoint(words_of(found.remark))
    is_large = any(n > _MOST_LIKELY_MACHINES for n in guess.numbers("count"))
    has_unit = not is_in_machines and (found.remark or any(found.basis))
    if has_unit or (is_capacity and has_machines):
        del guess.roles["count"]
    elif is_capacity and is_large and not is_in_machines:
        raise guess.header_error(
            f"{title} may be hours, pieces or machines. If it counts the machines, add --column"
            f" count={title}; if not, add --ignore-column {title}"
        )
    elif (is_capacity or is_large) and not is_in_machines:
        remedy = f"If it is something else, add --ignore-column {title}"
        guess.doubt("count", f"{title} was read as the number of machines. {remedy}")


def _weigh_speed(guess: Guess) -> None:
    """A speed in metres a minute is no factor on the routings' times."""
    found = heading(guess.titles[guess.roles["speed"]])
    has_unit = any(guess.says(i, "unit") and guess.says(i, "speeds") for i in guess.filled)
    numbers = [round(number) for number in guess.numbers("speed") if number > FASTEST]
    may_be_percent = 100 in numbers or all(n in _LIKELY_PERCENT for n in numbers)
    is_odd = guess.says("speed", "speeds") and not may_be_percent
    is_physical = has_unit or found.basis.unit or "/" in found.remark or (found.remark and numbers)
    if (is_physical or is_odd) and not says_percent(guess, "speed"):
        reason = "it may be in a unit of its own. If it is a factor on the routings' times"
        guess.demote("speed", reason)
    elif numbers and guess.says("speed", "speeds") and not says_percent(guess, "speed"):
        guess.doubt("speed", f"{guess.title('speed')} was read in percent of the routings' speed")


def guess_crews(guess: Guess) -> None:
    # A crew is a group of like people, but those who are listed by name may differ.
    for index in guess.named("crew_skills", exactly=True)[:1] if "person" not in guess else ():
        guess.roles.setdefault("skill", index)
    names = guess.distinct("people") if "people" in guess and "person" not in guess else ()
    if names and not any(map(is_quantity, names)):
        guess.roles["person"] = guess.roles.pop("people")


def guess_shifts(guess: Guess, calendars: Collection[str]) -> None:
    """`calendars` are those that the work centres name."""
    roles = guess.roles
    has_clock = "from" in roles and "to" in roles
    others = [i for i in guess.spare() if any(map(str.isdecimal, "".join(guess.distinct(i))))]
    has_days = any(weekday_of(title) is not None for title in guess.titles)
    for index in [] if "calendar" in roles else guess.indexes("shifts") + guess.spare():
        is_hours = index == roles.get("shifts") and not (has_clock or guess.named("shifts", others))
        is_named = not set(map(loose, guess.distinct(index))).isdisjoint(calendars)
        is_said = guess.says(index, "calendar_words") and "machine" not in roles
        has_clocks = any(":" in text for text in guess.distinct(index))
        if (is_named or is_said) and (has_days or not is_hours) and not has_clocks:
            if roles.get("shifts") == index:
                del roles["shifts"]
                claim_spare(guess, ["shifts"], lambda _, at: at in others)
            roles["calendar"] = index
            break
    if not guess.indexes("machine", "calendar") and guess.body:
        guess.doubt("machine", "there is no machine column, so it applies to them all")


def guess_downtime(guess: Guess) -> None:
    roles = guess.roles
    if "to" in roles:
        roles.pop("duration", None)
    # Beside a machine, a person is whoever mends it.
    if "machine" in roles and guess.is_guessed("person"):
        del roles["person"]
    title = guess.table.title or PurePath(guess.table.name).stem
    if guess.indexes("machine", "from") and not known("holidays").isdisjoint(words_of(title)):
        guess.rules["windows"] = "holidays"
    # A column that we do not know might be theirs, but a list of holidays has none.
    if not guess.indexes("machine", "person") and guess.body and not guess.lacking():
        message = "there is no machine column, so it applies to them all"
        if "from" in roles or len(guess.titles) > 2 or guess.spare():
            guess.doubt("machine", message)
        else:
            guess.draft.details.append(f"{guess.table.name}: {message}")


def is_list_of_setups(roles: Collection[str]) -> bool:
    needs = ({"duration"}, {"from", "from_job"}, {"to", "to_job"})
    return not any(need.isdisjoint(roles) for need in needs)
