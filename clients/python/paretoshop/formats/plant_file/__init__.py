"""The plant file: how a plant's tables are read, said once. docs/plant-file.md has its keys."""
