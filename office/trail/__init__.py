"""Admins search the audit trail and export what they find."""
