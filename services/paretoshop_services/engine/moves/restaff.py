"""Offer one of an operation's posts to somebody else, which may free another for other work."""

from paretoshop_services.engine.data import RUNNING, SETTING_UP, VACANT, Array, ShopArrays
from paretoshop_services.engine.edits import is_movable, prefer
from paretoshop_services.engine.jit import inline, signed, step
from paretoshop_services.engine.moves.neighbourhood import Neighbourhood
from paretoshop_services.engine.random_numbers import below
from paretoshop_services.engine.schedule import Schedule


@inline
def restaff(
    shop: ShopArrays, schedule: Schedule, neighbourhood: Neighbourhood, operation: int
) -> bool:
    """It is that of the operation which it waits for, as often as its own."""
    rng, cause = neighbourhood.rng, signed(neighbourhood.guides[operation].cause)
    if below(rng, 2) and is_movable(schedule, cause):
        operation = cause
    post, person = draw_posting(shop, rng, operation, signed(schedule.nodes[operation].mode))
    if person == VACANT or person == schedule.staffing.staff[post]:
        return False
    prefer(schedule, operation, post, person)
    return True


@step
def draw_posting(shop: ShopArrays, rng: Array, operation: int, choice: int) -> tuple[int, int]:
    """One of an operation's posts, and somebody with its skill, or VACANT if there is none."""
    posts = shop.posts[operation]
    if posts.first == posts.stop:
        return 0, VACANT
    post = posts.first + below(rng, posts.stop - posts.first)
    is_running = post >= posts.first_running
    phase = shop.phases[shop.modes[choice].phases + (RUNNING if is_running else SETTING_UP)]
    seats = signed(phase.seat_stop) - phase.first_seat
    if not seats:
        return 0, VACANT
    seat = (post - (posts.first_running if is_running else posts.first)) % seats
    skill = shop.skills[shop.seats[phase.first_seat + seat]]
    return signed(post), signed(shop.able[skill.first + below(rng, skill.stop - skill.first)])
