"""The suites by name, in the groups in which the docs show them."""

from benchmarks.suites import (
    flow,
    money,
    paper,
    people,
    plain,
    plants,
    public,
    risk,
    system,
    unseen,
)

GROUPS = {
    "real": {
        "twins": plants.TWINS,
        "plants": plants.PLANTS,
        "ends": plants.ENDS,
        "generated": plants.GENERATED,
        "lawrence": public.LAWRENCE,
        "single": public.SINGLE,
        "fattahi": public.FATTAHI,
        "assemblies": public.ASSEMBLIES,
        "operators": public.OPERATORS,
        "lines": unseen.LINES,
        "dated-lines": unseen.DATED_LINES,
        "real-lines": unseen.REAL_LINES,
        "projects": unseen.PROJECTS,
        "metal": unseen.METAL,
        "ovens": flow.OVENS,
        "stock": flow.STOCK,
        "transport": flow.TRANSPORT,
        "no-wait": flow.NO_WAIT,
        "workers": people.WORKERS,
        "skills": people.SKILLS,
        "gear-works": people.GEAR_WORKS,
        "gear-works-days": people.GEAR_WORKS_DAYS,
        "just-in-time": money.JUST_IN_TIME,
        "gear-money": money.GEAR_MONEY,
        "priced": money.PRICED,
    },
    "classic": {
        "core": plain.CORE,
        "published": plain.PUBLISHED,
        "proved": plain.PROVED,
        "open": public.OPEN,
        "records": public.RECORDS,
        "release": plain.RELEASE,
    },
    "system": {
        "scale": system.SCALE,
        "large": unseen.LARGE,
        "width": system.WIDTH,
        "cores": system.CORES,
    },
    "risk": {
        "chances": risk.CHANCES,
        "decoders": risk.DECODERS,
    },
    "paper": {
        "table2": paper.TABLE2,
        "table3": paper.TABLE3,
        "table7": paper.TABLE7,
        "dauzere": paper.DAUZERE,
    },
}
SUITES = {name: suite for group in GROUPS.values() for name, suite in group.items()}
