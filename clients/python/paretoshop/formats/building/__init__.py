"""From canonical tables to a shop. The builder goes by roles, and never by a header."""
