"""From a balance's calibration certificate to the formula that inspections use.

Equation numbers are those of the paper on errors of indication named in docs/certificates.md.
"""
