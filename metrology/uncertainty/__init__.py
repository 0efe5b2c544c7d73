"""The uncertainty of one pack's quantity. Equation numbers are those of WELMEC 6.9, issue 1."""
