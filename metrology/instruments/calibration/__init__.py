"""The derivation of the inspections' formula from a balance's calibration certificate.

Equation numbers are those of the first source in docs/reference/certificates.md.
"""
