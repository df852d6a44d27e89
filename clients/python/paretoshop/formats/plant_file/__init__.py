"""The plant file: how the tables of a plant are read, said once. docs/plant-file.md has its keys."""
