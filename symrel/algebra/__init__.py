"""Numbers, symbols and exact arithmetics. Knows no reliability."""
