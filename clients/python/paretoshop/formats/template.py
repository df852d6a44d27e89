"""A small workbook of a plant, annotated, which plans as it is."""

from datetime import date, datetime, time, timedelta

from paretoshop.formats.xlsx_writer import Form, xlsx_bytes

_WEEKDAYS = "Mon-Fri 06:00-14:00", "Mon-Fri 14:00-22:00"


def template_bytes(today: date) -> bytes:
    """The plan starts on the Monday after `today`."""
    return xlsx_bytes(_sheets(today + timedelta(7 - today.weekday())))


def _sheets(monday: date) -> dict[str, Form]:
    def day(offset: int) -> date:
        return monday + timedelta(offset)

    start = datetime.combine(monday, time(6))
    return {
        "Orders": Form(
            "What to make. Replace the rows with yours. Each header has a note.",
            [
                ("Order", "Names the job. No two may be alike."),
                ("Part", "Finds the order's operations in the sheet Routings."),
                ("Quantity", "Multiplies each time for a piece."),
                ("Due date", "A day means its end. A part for an assembly needs none."),
                ("Weight", "How much a day of lateness counts. Blank is 1."),
                ("Material available", "The order starts no earlier. Blank is at once."),
                ("Feeds order", "The assembly that cannot start before this order is complete."),
                ("Late cost per day", "What overtime and vendors are weighed against."),
                ("Early cost per day", "For storage, while it is complete before its due date."),
                ("Customer", "This, and any other column that you add, is shown with the plan."),
            ],
            [
                ["WO-1", "Shaft", 60, day(4), None, None, None, None, None, "Bakery"],
                ["WO-2", "Housing", 40, day(2), 3, None, None, None, None, "Quarry"],
                ["WO-3", "Shaft", 90, day(9), None, day(2), None, None, None, "Sawmill"],
                ["WO-4", "Gearbox", 20, day(8), 2, None, None, None, None, "Quarry"],
                ["WO-5", "Shaft", 20, None, None, None, "WO-4", None, None, "Quarry"],
                ["WO-6", "Housing", 20, None, None, None, "WO-4", None, None, "Quarry"],
            ],
        ),
        "Routings": Form(
            "How each part is made.",
            [
                ("Part", "As in the sheet Orders."),
                ("Op no", "Operations run in the order of these numbers."),
                ("Operation", "Its name in the plan."),
                ("Work centre", "Any of its machines may do it. For outside work, the supplier."),
                ("Alternative", "Another work centre that may do it, in the same time."),
                ("Setup (min)", "Once for each order. Change the header's unit to h or s."),
                ("Run (min/pc)", "Times the quantity. The header may say (h/100 pcs) or (pcs/h)."),
                ("Wait (h)", "Cooling or drying afterwards, around the clock and on no machine."),
                ("Lead time (days)", "For work done outside, in calendar days."),
            ],
            [
                ["Shaft", 10, "Cut", "SAW", None, 10, 2, None, None],
                ["Shaft", 20, "Turn", "LATHE", None, 60, 9, None, None],
                ["Shaft", 30, "Harden", "HARDENER", None, None, None, None, 2],
                ["Housing", 10, "Mill", "MILL", None, 90, 20, None, None],
                ["Housing", 20, "Drill", "BENCH", "MILL", 15, 6, None, None],
                ["Gearbox", 10, "Assemble", "BENCH", None, 30, 25, 12, None],
                ["Gearbox", 20, "Test", "TEST", None, 15, 5, None, None],
            ],
        ),
        "Work centres": Form(
            "A row for each machine.",
            [
                ("Work centre", "As in the sheet Routings."),
                ("Machine", "Its name in the plan."),
                ("Speed", "At 0.8, a time for each piece takes a quarter longer. Blank is 1."),
                ("Crew", "Who runs it, as in the sheet Crews. Or see the sheet Skills."),
                ("Operators per machine", "With 0.5, one person runs two machines. Blank is 1."),
                ("Unattended", "Yes, if it runs on with nobody there once it is set up."),
            ],
            [
                ["SAW", "SAW-1", 1, "Fitters", 0.5, None],
                ["LATHE", "LATHE-1", 1, "Machinists", 0.5, None],
                ["LATHE", "LATHE-2", 0.8, "Machinists", 1, None],
                ["MILL", "MILL-1", 1, "Machinists", 0.5, "yes"],
                ["BENCH", "BENCH-1", 1, "Fitters", 1, None],
                ["TEST", "TEST-1", 1, None, None, None],
            ],
        ),
        "Crews": Form(
            "How many people there are, and when.",
            [
                ("Crew", "As in the sheet Work centres."),
                ("Shift", "Weekdays and hours. Beside a date, hours alone will do."),
                ("People", "Outside all its rows, a crew has nobody."),
                ("Date", "For an exception on one day. Blank is every week."),
            ],
            [
                ["Machinists", _WEEKDAYS[0], 2, None],
                ["Machinists", _WEEKDAYS[1], 1, None],
                ["Fitters", _WEEKDAYS[0], 2, None],
                ["Fitters", _WEEKDAYS[1], 1, None],
                ["Fitters", "06:00-14:00", 1, day(3)],
            ],
        ),
        "People": Form(
            "Those who are planned by name, and not as one of a crew. It may be empty.",
            [
                ("Worker", "Their name in the plan."),
                ("Role", "An operator runs machines, and a setter sets them up. Or both."),
                ("Shift", "Weekdays and hours. Blank is always."),
            ],
            [
                ["Ada", "Operator", _WEEKDAYS[0]],
                ["Ben", "Both", _WEEKDAYS[1]],
                ["Cem", "Setter", _WEEKDAYS[0]],
            ],
        ),
        "Skills": Form(
            "Who can do what. A work centre that is listed here needs one of these people.",
            [
                ("Worker", "As in the sheet People."),
                ("Skill", "A work centre, a machine, or what a column Skill in Routings asks for."),
            ],
            [["Ada", "TEST"], ["Ben", "TEST"], ["Cem", "LATHE"], ["Cem", "MILL"]],
        ),
        "Absences": Form(
            "When one of the people is away. It may be empty.",
            [
                ("Worker", "As in the sheet People."),
                ("From", "A date with a time, or a day from its start."),
                ("To", "A date with a time, or a day to its end."),
                ("Reason", "For you alone."),
            ],
            [["Ada", day(7), day(8), "Training"]],
        ),
        "Shifts": Form(
            "When the machines work. Work pauses between shifts.",
            [
                ("Machine", "A machine, a work centre, or all. Own rows replace those for all."),
                ("Shifts", "Such as Mon-Thu 22:00-06:00; Sat 06:00-12:00."),
            ],
            [["all", "Mon-Fri 06:00-22:00"], ["SAW", _WEEKDAYS[0]]],
        ),
        "Downtime": Form(
            "Holidays, maintenance and breakdowns.",
            [
                ("Machine", "A machine, a work centre, or all. Outside work goes on."),
                ("From", "A date with a time, or a day from its start."),
                ("To", "A date with a time, or a day to its end."),
                ("Reason", "For you alone."),
            ],
            [
                ["MILL-1", start + timedelta(1), start + timedelta(1, hours=4), "Service"],
                ["all", day(11), day(11), "Holiday"],
            ],
        ),
        "Overtime": Form(
            "Extra hours that the plan may buy, each machine and day whole. It may be empty.",
            [
                ("Machine", "A machine or a work centre. A crew needs a row for these hours too."),
                ("Days", "Such as Sat or Mon-Thu, in every week but for holidays."),
                ("Date", "In place of days, for one day only."),
                ("From", "A time of day."),
                ("To", "A time of day."),
                ("Cost per hour", "On top of the usual. For the whole window, call this Cost."),
            ],
            [],
        ),
        "Subcontracts": Form(
            "Operations that the plan may send out, at a price. It may be empty.",
            [
                ("Part", "As in the sheet Routings."),
                ("Op no", "As in the sheet Routings."),
                ("Vendor", "Its name in the plan."),
                ("Lead time (working days)", "Monday to Friday. The header may say (days) or (h)."),
                ("Price per piece", "The header may say per lot."),
            ],
            [],
        ),
        "Progress": Form(
            "What has begun. It may be empty.",
            [
                ("Order", "As in the sheet Orders."),
                ("Op no", "Earlier operations count as done, unless they have a row."),
                ("Status", "Done, Running or Partly done."),
                ("Quantity done", "Only the rest is planned."),
                ("Machine", "Where it is running. It stays there."),
            ],
            [["WO-1", 20, "Running", 15, "LATHE-1"]],
        ),
        "Settings": Form(
            "To plan: paretoshop plan FILE --output plan.xlsx",
            [("Setting", "One of start, unit, name and breaks."), ("Value", "Its value.")],
            [["start", start], ["unit", "minutes"]],
        ),
    }
