"""What a person does on the page, and sees there."""

import re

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
    expect(page.locator(".solution.chosen h3")).to_have_text(re.compile(rf" {solution_id}$"))
    settle(page)


def chosen_id(page):
    """The id of the solution that was just chosen, once its schedule is on show."""
    settle(page)
    title = page.locator(".solution.chosen[aria-busy=false] h3").text_content()
    return int(title.split()[-1])


def time_range(page, role="chosen"):
    chart = page.locator(f".solution.{role} .gantt")
    return float(chart.get_attribute("data-from")), float(chart.get_attribute("data-to"))


def spot(page, row_name, time):
    """Where a time in a row of the Gantt chart is in the window."""
    canvas = page.locator(".solution.chosen .gantt-rows canvas")
    canvas.scroll_into_view_if_needed()
    row = (
        page.locator(".solution.chosen .row-names").get_by_text(row_name, exact=True).bounding_box()
    )
    box, (start, end) = canvas.bounding_box(), time_range(page)
    # A little below the top of a bar, which is clear of its label.
    return box["x"] + (time - start) / (end - start) * box["width"], row["y"] + 6


def point_at(page, row_name, time):
    """Moves the pointer to a time in a row of the Gantt chart. Returns the colour painted there."""
    x, y = spot(page, row_name, time)
    page.mouse.move(x, y)
    settle(page)
    canvas = page.locator(".solution.chosen .gantt-rows canvas")
    box = canvas.bounding_box()
    pixel = "(canvas, [x, y]) => [...canvas.getContext('2d').getImageData(x, y, 1, 1).data]"
    return "#" + bytes(canvas.evaluate(pixel, [x - box["x"], y - box["y"]])[:3]).hex()


def drag(page, source, target):
    """Drags from one row's name and time to another."""
    here, there = spot(page, *source), spot(page, *target)
    page.mouse.move(*here)
    page.mouse.down()
    page.mouse.move(*there, steps=3)
    page.mouse.up()


def plan_on_show(page):
    """The ids of the run and its chosen plan, once the run has ended and the page has settled."""
    expect(page.locator(".arriving")).to_have_count(0)
    expect(page.get_by_role("button", name="Replan…")).to_be_enabled()
    solution_id = int(page.locator(".offer[aria-pressed=true]").get_attribute("data-id"))
    expect_chosen(page, solution_id)
    return re.search(r"/runs/(\w+)", page.url)[1], solution_id


def plan_files(page, paths, start, **limits):
    """Drops a plant's files on the home page, and fills in the form."""
    page.locator(".drop-zone input").set_input_files(paths)
    page.get_by_label("The plan starts").fill(start)
    page.get_by_text("Search options").click()
    for name, value in limits.items():
        page.locator(f"[name={name}]").fill(str(value))


def printed_pages(page):
    """How many sheets of paper the browser's own command fills."""
    return len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True)))


def details(page):
    """The tooltip, as a dict with its heading under "title"."""
    tooltip = page.get_by_role("tooltip")
    expect(tooltip).to_be_visible()
    names, values = (tooltip.locator(tag).all_text_contents() for tag in ("dt", "dd"))
    return {
        "title": tooltip.locator("strong").text_content(),
        **dict(zip(names, values, strict=True)),
    }
