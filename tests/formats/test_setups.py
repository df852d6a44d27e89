import pytest

from paretoshop.shop.model import Setup
from tests.formats.samples import refusal, shop_of, warnings_of, workbook

SHOP = """\
job,step,operation,machines,duration (h),family
Axle,1,Cut,Saw|Mill,3,Steel
Hub,1,Face,Saw|Mill,4,Brass
"""


def changeovers(setups):
    """By machine: the times from Axle to Hub and back."""
    shop = shop_of(SHOP, setups=setups)
    axle, hub = (job.family_of(job.operations[0]) for job in shop.jobs)
    times = {(s.before, s.after, s.machine): s.duration for s in shop.setups}
    return {m: (times[axle, hub, m], times[hub, axle, m]) for *_, m in times}


@pytest.mark.parametrize(
    "setups",
    [
        "from,to,duration\nSteel,Brass,2\nBrass,Steel,0.5",
        "Next family;Previous family;Setup time (min)\nBrass;Steel;120\nSteel;Brass;30",
        "machine,from,to,time\nall,Axle/Cut,Hub/Face,2\n,Hub.Face,Axle.Cut,0.5",
        "from job,from op,to job,to operation,time\nAxle,Cut,Hub,Face,2\nHub,Face,Axle,Cut,.5",
        "from job,to job,time\nAxle,Hub,2\nHub,Axle,0.5",
        "from,to,time\nCut,Face,2\nFace,Cut,0.5",
        ",Steel,Brass\nSteel,-,2\nBrass,0.5,-",
        "Changeovers\n\nFrom/To,BRASS,STEEL,Remarks\nSteel,2,0,ok\nBrass,0,0.5,",
        "To \\ from (min),Steel,Brass\nSteel,,30\nBrass,120,",
        workbook(
            Sheet1=[[], [None, None, "Steel", "Brass"], [None, "Steel", 0, 2], [None, "Brass", 0.5]]
        ),
    ],
)
def test_setups_for_all_machines(setups):
    assert changeovers(setups) == {"": (2, 0.5)}


@pytest.mark.parametrize(
    "setups",
    [
        "machine,from,to,time\nSaw,Steel,Brass,1\nSaw,Brass,Steel,2\nMill,Steel,Brass,3\nmill,Brass,Steel,4",
        "machine,from,Steel,Brass\nSaw,Steel,,1\n,Brass,2,\nMill,Steel,,3\n,Brass,4,",
        "Saw,Steel,Brass\nSteel,,1\nBrass,2,\n\nMill,Steel,Brass\nSteel,,3\nBrass,4,",
        "Saw\n,Steel,Brass\nSteel,,1\nBrass,2,\nMill\n,Steel,Brass\nSteel,,3\nBrass,4,",
    ],
)
def test_setups_for_each_machine(setups):
    assert changeovers(setups) == {"Saw": (1, 2), "Mill": (3, 4)}


@pytest.mark.parametrize("setups", ["from,to,time\n(start),Steel,2", ",Steel\nInitial,2"])
def test_the_setup_before_a_first_operation(setups):
    assert shop_of(SHOP, setups=setups).setups == (Setup("", "Steel", 2),)


def test_a_fjs_file_takes_setups_by_operation():
    shop = shop_of("2 1\n1 1 1 4\n1 1 1 5\n", setups="machine,from,to,time\n1,J1-O1,J2O1,3")
    assert shop.setups == (Setup("J1/O1", "J2/O1", 3, "M1"),)
    assert shop.jobs[1].operations[0].family == "J2/O1"


def test_families_that_do_not_match_are_reported():
    warnings = warnings_of(SHOP, setups="from,to,time\nSteel,Bras,2")
    assert "no operation has these families: 'Bras'" in warnings
    assert "no setups for these families: 'Brass'" in warnings


@pytest.mark.parametrize(
    ("setups", "cause"),
    [
        ("from,to,time\nRed,Blue,2", "none of 'Red', 'Blue' is a family"),
        ("from,to,time\nSteel,Brass,-2", "line 2, column 3 ('time'): -2 is negative"),
        ("from,to,time\nSteel,Brass,2\nSteel,Brass,3", "3 here, but 2 in line 2"),
        ("from,to,time\nSteel,,2", "no family"),
        ("machine,from,to,time\nMil,Steel,Brass,2", "did you mean 'Mill'"),
        ("Steel,Brass\n0,2\n1,0", "no row starts with a family"),
        ("a,b\n1,2", "Setups need the columns"),
    ],
)
def test_faults(setups, cause):
    message = refusal(SHOP, setups=setups)
    assert message.startswith("setups.csv")
    assert cause in message
