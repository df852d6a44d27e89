"""The limits on what varies of a machine, beyond which a trial could stretch a run without end."""

from paretoshop.errors import InputError
from paretoshop.shop.parts import Machine

# More is surely a percentage.
_MOST_VARIATION = 3
_LEAST_MTBF, _MOST_MTTR_PER_MTBF = 0.001, 10


def check_variation(machine: Machine) -> None:
    variation, mtbf, mttr = machine.variation or 0, machine.mtbf or 0, machine.mttr or 0
    if variation > _MOST_VARIATION:
        name, cause = (
            "run_times",
            f"must be at most {_MOST_VARIATION}, not {variation:g}; 15% is 0.15",
        )
    elif 0 < mtbf < _LEAST_MTBF:
        name, cause = "mtbf", f"must be 0 or at least {_LEAST_MTBF}, not {mtbf:g}"
    elif mtbf and mttr > _MOST_MTTR_PER_MTBF * mtbf:
        name, cause = "mttr", f"is {mttr:g}, over {_MOST_MTTR_PER_MTBF} times the mtbf of {mtbf:g}"
        cause += "; check their units"
    else:
        return
    field = f"variation.{name}"
    raise InputError(f"{field}: on {machine.name!r} it {cause}", field=field)
