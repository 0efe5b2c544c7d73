"""The derivation of the inspections' formula from a balance's calibration certificate.

Equation numbers are those of the paper on errors of indication named in docs/certificates.md.
"""
