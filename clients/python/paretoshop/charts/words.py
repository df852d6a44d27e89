"""Numbers as people read them."""

from paretoshop.runs.objectives import is_money
from paretoshop.schedule.figures import money
from paretoshop.shop.parts import ShopData


def figure(number: float) -> str:
    return f"{number:,.6f}".rstrip("0").rstrip(".")


def objective_figure(shop: ShopData | None, objective: str, value: float) -> str:
    return money(shop, value) if is_money(objective) else figure(value)
