"""One view of a schedule with its shop, and what is read from it: figures and differences."""
