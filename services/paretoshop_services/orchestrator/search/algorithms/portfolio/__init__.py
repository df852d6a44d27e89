"""The default algorithm, which users know as `tabu`: a portfolio of local searches."""
