"""`python -m paretoshop` is the `paretoshop` command."""

from paretoshop.cli import main

main(prog_name="paretoshop")
