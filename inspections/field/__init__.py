"""The field page, on which a visit is worked: its places, its operations and its screens."""
