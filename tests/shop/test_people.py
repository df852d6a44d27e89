"""People in the model: needs by skill, teams, and the breaks that they give to work."""

import copy
import pickle
import random
from itertools import permutations

import pytest

from paretoshop import InputError, Job, Machine, Need, Operation, Resource, Shifts, Shop
from paretoshop.shop.calendar import calendar_of

WELDER = Need(skill="weld")


def person(name, *windows, skills=("weld",), **fields):
    shifts = [(*window, 1) for window in windows]
    return Resource(name, 0, period=24, shifts=shifts, skills=skills, **fields)


def mode_of(step, *people, pauses=True, **machine):
    shop = Shop(
        [Job("J", [step])], [Machine("M", **machine)], resources=people, pause_over_breaks=pauses
    )
    return calendar_of(shop), calendar_of(shop).modes(step)[0]


def test_a_need_by_skill_is_still_a_pair_and_keeps_its_skill():
    need = Need(skill="weld", amount=2)
    assert tuple(need) == ("", 2)
    assert Need("Crew") == ("Crew", 1)
    assert need != Need(skill="saw", amount=2)
    assert need._replace(amount=1) == WELDER
    assert repr(need) == "Need(resource='', amount=2, skill='weld')"
    assert pickle.loads(pickle.dumps(need)) == copy.deepcopy(need) == need
    assert Operation({"M": 1}, needs=need).needs[0].skill == "weld"


@pytest.mark.parametrize(
    ("needs", "cause"),
    [
        ([Need(skill="wled")], "the skill 'wled', which nobody has; .* such as 'weld'"),
        ([Need("weld")], "no such resource; add it, or give it as the need's skill"),
        ([Need("W1", skill="weld")], "names both 'W1' and the skill 'weld'"),
        ([Need(skill="weld", amount=0.5)], "give a whole number"),
        ([Need(skill="weld", amount=2)], "2 with the skill 'weld', and so many are never at work"),
        ([Need("W1"), Need("W2", 0), Need(skill="saw")], "so many are never at work together"),
    ],
)
@pytest.mark.parametrize("field", ["needs", "setup_needs"])
def test_a_need_that_cannot_be_met_is_refused_with_its_cause(field, needs, cause):
    people = person("W1", (0, 8), skills=["weld", "saw"]), person("W2", (8, 16))
    with pytest.raises(InputError, match=f"job 'J', operation 'O1': .*{cause}"):
        mode_of(Operation({"M": 1}, setup=1, **{field: needs}), *people)


def test_a_run_pauses_only_while_nobody_able_is_at_work():
    early, late = person("W1", (6, 10), (11, 14)), person("W2", (14, 22), overrides=[(38, 46, 0)])
    _, mode = mode_of(Operation({"M": 1}, needs=[WELDER]), early, late)
    assert list(mode.running.time.windows_between(0, 48)) == [(6, 10), (11, 22), (30, 34), (35, 38)]
    assert mode.setting_up.time.always


def test_work_that_may_not_pause_must_fit_into_the_hours_of_its_people():
    people = person("W1", (6, 14)), person("W2", (14, 22))
    mode_of(Operation({"M": 16}, needs=[WELDER]), *people, pauses=False)
    with pytest.raises(InputError, match="can never have that for all of its 17"):
        mode_of(Operation({"M": 17}, needs=[WELDER]), *people, pauses=False)


def test_an_unattended_run_starts_in_shift_and_stops_only_for_downtime():
    hours = {"shifts": Shifts(24, [(6, 14)]), "downtime": [(50, 52)], "holidays": [(24, 48)]}
    calendar, mode = mode_of(
        Operation({"M": 40}), person("W1", (6, 14)), unattended=True, needs=[WELDER], **hours
    )
    assert [calendar.earliest_start(mode, ready) for ready in (0, 14, 15)] == [6, 14, 54]
    assert mode.running.time.end_of_work(14, 40) == 56
    assert not mode.running.skills


def test_a_team_is_found_exactly_if_there_is_one():
    verdicts = set()
    for chance in map(random.Random, range(200)):
        people = [
            Resource(f"W{n}", skills=chance.sample("abc", chance.randint(1, 2))) for n in range(4)
        ]
        shop = Shop([Job("J", [Operation({"M": 1})])], resources=people)
        seats = chance.choices([skill for each in people for skill in each.skills], k=4)
        wanted = {skill: seats.count(skill) for skill in seats}
        team = calendar_of(shop).workforce.team(wanted, {each.name: 1 for each in people})
        exists = any(
            all(skill in each.skills for skill, each in zip(seats, order, strict=True))
            for order in permutations(people)
        )
        assert (team is not None) == exists
        if team:
            assert sorted(name for name, _ in team) == [each.name for each in people]
            assert all(skill in people[int(name[1])].skills for name, skill in team)
        verdicts.add(exists)
    assert verdicts == {True, False}
