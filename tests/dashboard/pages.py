"""What a person does on the page, and sees there."""

from playwright.sync_api import expect


def rows(page):
    """The table's rows in view, as numbers, without the spacers that stand for the rest."""
    cells = page.locator(".solutions tr[id]").evaluate_all(
        "rows => rows.map(row => [...row.cells].map(cell => cell.textContent))"
    )
    return [[float(text.replace(",", "")) for text in row] for row in cells]


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()
    settle(page)


def settle(page):
    """Waits until what was asked for has been drawn, which takes two frames."""
    page.evaluate(
        "async () => { for (const _ of [1, 2, 3]) await new Promise(requestAnimationFrame); }"
    )


def expect_chosen(page, solution_id):
    expect(page.locator(".solution.chosen h3")).to_have_text(f"Solution {solution_id}")
    settle(page)


def time_range(page, role="chosen"):
    chart = page.locator(f".solution.{role} .gantt")
    return float(chart.get_attribute("data-from")), float(chart.get_attribute("data-to"))


def point_at(page, row_name, time):
    """Moves the pointer to a time in a row of the Gantt chart. Returns the colour painted there."""
    canvas = page.locator(".solution.chosen .gantt-rows canvas")
    canvas.scroll_into_view_if_needed()
    row = (
        page.locator(".solution.chosen .row-names").get_by_text(row_name, exact=True).bounding_box()
    )
    box, (start, end) = canvas.bounding_box(), time_range(page)
    # A little below the top of a bar, which is clear of its label.
    x, y = (time - start) / (end - start) * box["width"], row["y"] - box["y"] + 6
    page.mouse.move(box["x"] + x, box["y"] + y)
    settle(page)
    pixel = "(canvas, [x, y]) => [...canvas.getContext('2d').getImageData(x, y, 1, 1).data]"
    return "#" + bytes(canvas.evaluate(pixel, [x, y])[:3]).hex()


def details(page):
    """The tooltip, as a dict with its heading under "title"."""
    tooltip = page.get_by_role("tooltip")
    expect(tooltip).to_be_visible()
    names, values = (tooltip.locator(tag).all_text_contents() for tag in ("dt", "dd"))
    return {
        "title": tooltip.locator("strong").text_content(),
        **dict(zip(names, values, strict=True)),
    }
