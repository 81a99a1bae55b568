"""A package, so that it wins over the stray `tests` package that textfsm installs."""
