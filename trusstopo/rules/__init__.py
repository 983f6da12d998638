"""One file for each rule that a truss may have to meet: its check, its rows in a program, its quick
estimate and its worst load patterns. `models/kinds.py` says which model honours which."""
