"""The operators of Li, Wang and Liu (2021). docs/paper.md maps its sections to these files."""
