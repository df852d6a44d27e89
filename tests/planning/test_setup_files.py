import csv

from paretoshop import check, read


def test_fattahis_shops_with_setups_solve_and_check(client, data):
    folder = data / "setups"
    known = list(csv.DictReader((folder / "makespans.csv").read_text().splitlines()))

    assert len(known) == 20
    for row in known:
        shop = read(folder / row["file"])
        result = client.solve(shop, objectives=["makespan"], generations=2, width=2)

        assert check(shop, result) == [], row["file"]
        assert any(step.setup for step in result.pick().schedule), row["file"]
        if row["status"] == "Optimal":
            # Beating a proved optimum would mean that some setups were misread.
            assert result.pick().objectives["makespan"] >= int(row["makespan"]), row["file"]
